/* The table of source positions, and the diagnostic pragmas.  Index 0 is no position.  */

static writer location_table, file_table;
static int location_count;

static int
file_index (const char *file)
{
  static std::map<std::string, int> indexes;
  static const char *last_file;
  static int last_index;
  if (file != last_file)
    {
      auto entry = indexes.insert ({ file, (int) indexes.size () });
      if (entry.second)
        file_table.string (file);
      last_file = file;
      last_index = entry.first->second;
    }
  return last_index;
}

static writer inlining_table;
static int inlining_count;
/* For one function at a time, since GCC frees scopes.  */
static std::map<tree, int> inlining_indexes;

static int location_index (location_t, tree);

/* The innermost inlined call that SCOPE lies in.  */
static int
inlining_index (tree scope)
{
  for (; scope && TREE_CODE (scope) == BLOCK; scope = BLOCK_SUPERCONTEXT (scope))
    {
      tree callee = inlined_function_outer_scope_p (scope) ? block_ultimate_origin (scope) : NULL;
      if (!callee || TREE_CODE (callee) != FUNCTION_DECL)
        continue;
      auto known = inlining_indexes.find (scope);
      if (known != inlining_indexes.end ())
        return known->second;
      int call = location_index (BLOCK_SOURCE_LOCATION (scope), BLOCK_SUPERCONTEXT (scope));
      inlining_table.open ().string (name_of (callee)).number (call).close ();
      return inlining_indexes[scope] = ++inlining_count;
    }
  return 0;
}

static bool functions_are_inlined;

static int
location_index (location_t location, tree scope = NULL_TREE)
{
  if (LOCATION_LOCUS (location) <= BUILTINS_LOCATION)
    return 0;
  int inlining = functions_are_inlined ? inlining_index (scope) : 0;
  expanded_location caret = expand_location (location);
  if (!caret.file || !caret.line)
    return 0;
  int first = 0, last = 0;
  source_range range = get_range_from_loc (line_table, location);
  if (range.m_start != range.m_finish)
    {
      expanded_location start = expand_location (range.m_start);
      expanded_location finish = expand_location (range.m_finish);
      first = start.line == caret.line ? MIN (start.column, caret.column) : caret.column;
      last = finish.line == caret.line ? MAX (finish.column, caret.column) : caret.column;
    }
  /* The statements of one macro, in particular, come in long runs with one position.  */
  static int previous[6];
  int numbers[6] = { file_index (caret.file), caret.line, caret.column, first, last, inlining };
  if (!memcmp (numbers, previous, sizeof numbers))
    return location_count;
  memcpy (previous, numbers, sizeof numbers);
  for (int each : numbers)
    location_table.number (each);
  return ++location_count;
}

static void
write_pragmas (writer &out)
{
  out.open ();
#if GCCPLUGIN_VERSION_MAJOR >= 15
  auto *history = global_dc->m_option_classifier.m_classification_history.address ();
  int count = global_dc->m_option_classifier.m_classification_history.length ();
#elif GCCPLUGIN_VERSION_MAJOR == 14
  auto *history = global_dc->m_option_classifier.m_classification_history;
  int count = global_dc->m_option_classifier.m_n_classification_history;
#else
  auto *history = global_dc->classification_history;
  int count = global_dc->n_classification_history;
#endif
#if GCCPLUGIN_VERSION_MAJOR >= 16
  const auto DK_POP = diagnostics::kind::pop, DK_IGNORED = diagnostics::kind::ignored,
             DK_ERROR = diagnostics::kind::error;
#endif
  /* GCC records no push, only the entry that each pop goes back to.  */
  std::vector<int> pushes (count + 1);
  for (int i = 0; i < count; i++)
    if (history[i].kind == DK_POP)
      pushes[history[i].option]++;
  for (int i = 0; i < count; i++)
    {
      /* Some pragmas are recorded twice.  */
      if (i && !pushes[i] && !memcmp (&history[i], &history[i - 1], sizeof *history))
        continue;
      int location = location_index (history[i].location);
      while (pushes[i]--)
        out.open ("push").number (location).close ();
      auto kind = history[i].kind;
      out.open (kind == DK_POP ? "pop" : kind == DK_IGNORED ? "ignored"
                : kind == DK_ERROR ? "error" : "warning").number (location);
      if (kind != DK_POP)
        out.string (cl_options[history[i].option].opt_text);
      out.close ();
    }
  out.close ();
}
