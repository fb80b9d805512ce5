/* Functions and variables with static storage: their names, attributes and initializers.  */

static writer symbol_table;

/* Whether NAME is one that GCC would know, as `memcpy`, but for -fno-builtin and the like.  */
static bool
is_builtin_name (const std::string &name)
{
  static std::set<std::string> names;
  if (names.empty ())
    for (int code = 1; code < END_BUILTINS; code++)
      if (tree decl = builtin_decl_explicit ((built_in_function) code))
        names.insert (name_of (decl));
  return names.count ("__builtin_" + name);
}

static void
write_attribute_arguments (writer &out, tree list)
{
  for (; list && TREE_CODE (list) == TREE_LIST; list = TREE_CHAIN (list))
    {
      tree value = TREE_VALUE (list);
      if (!value)
        continue;
      if (tree_fits_shwi_p (value))
        out.number (tree_to_shwi (value));
      else if (TREE_CODE (value) == STRING_CST)
        out.string (TREE_STRING_POINTER (value));
      else if (TREE_CODE (value) == IDENTIFIER_NODE)
        out.string (IDENTIFIER_POINTER (value));
      else if (DECL_P (value))
        out.string (name_of (value));
    }
}

/* GCC folds all `access` attributes into a private encoding, which this undoes.  */
static void
write_access_attributes (writer &out, tree type)
{
  rdwr_map accesses;
  init_attr_rdwr_indices (&accesses, TYPE_ATTRIBUTES (type));
  unsigned count = type_num_arguments (type);
  for (unsigned i = 0; i < count; i++)
    {
      const attr_access *access = accesses.get (i);
      if (!access || access->ptrarg != i)
        continue;
      /* The bound of a parameter that is declared as an array.  All ones stand for `[*]`.  */
      if (access->internal_p && access->minsize > 0 && access->minsize <= INT_MAX)
        {
          out.open ("array_parameter").number (i + 1).number (access->minsize);
          if (access->static_p)
            out.string ("static");
          out.close ();
        }
      if (access->mode == access_deferred)
        {
          if (access->sizarg != UINT_MAX)
            out.open ("vla_parameter").number (i + 1).number (access->sizarg + 1).close ();
          continue;
        }
      out.open ("access").string (attr_access::mode_names[access->mode]).number (i + 1);
      if (access->sizarg != UINT_MAX)
        out.number (access->sizarg + 1);
      out.close ();
    }
}

static void
write_attribute_list (writer &out, tree list)
{
  for (; list; list = TREE_CHAIN (list))
    {
      std::string name = IDENTIFIER_POINTER (get_attribute_name (list));
      bool is_private = name.find_first_of (" *") != std::string::npos;
      /* These are written from what GCC made of them.  */
      if (is_private || name == "access" || name == "alias" || name == "weakref"
          || name == "aligned")
        continue;
      out.open (name.c_str ());
      write_attribute_arguments (out, TREE_VALUE (list));
      out.close ();
    }
}

/* The importer drops those that come twice.  */
static void
write_attributes (writer &out, tree decl, symtab_node *node)
{
  auto flag = [&] (bool present, const char *name) {
    if (present)
      out.open (name).close ();
  };
  out.open ();
  if (TREE_CODE (decl) == FUNCTION_DECL)
    {
      bool is_defined = node && node->definition;
      flag (DECL_DECLARED_INLINE_P (decl), "inline");
      flag (TREE_READONLY (decl), "const");
      flag (DECL_PURE_P (decl), "pure");
      flag (DECL_LOOPING_CONST_OR_PURE_P (decl), "looping");
      flag (TREE_THIS_VOLATILE (decl), "noreturn");
      /* Without exceptions it holds of every definition, and says nothing.  */
      flag (TREE_NOTHROW (decl) && (!is_defined || flag_exceptions), "nothrow");
      flag (DECL_IS_MALLOC (decl), "malloc");
      flag (flags_from_decl_or_type (decl) & ECF_RETURNS_TWICE, "returns_twice");
      flag (DECL_STATIC_CONSTRUCTOR (decl)
            && !lookup_attribute ("constructor", DECL_ATTRIBUTES (decl)), "constructor");
      flag (DECL_STATIC_DESTRUCTOR (decl)
            && !lookup_attribute ("destructor", DECL_ATTRIBUTES (decl)), "destructor");
      flag (!fndecl_built_in_p (decl) && is_builtin_name (name_of (decl)), "no_builtin");
      if (DECL_USER_ALIGN (decl))
        out.open ("aligned").number (DECL_ALIGN_UNIT (decl)).close ();
      write_attribute_list (out, TYPE_ATTRIBUTES (TREE_TYPE (decl)));
      write_access_attributes (out, TREE_TYPE (decl));
    }
  if (TREE_CODE (decl) != CONST_DECL)
    {
      flag (DECL_WEAK (decl), "weak");
      flag (node && node->force_output && !TREE_PUBLIC (decl) && !DECL_ARTIFICIAL (decl), "used");
      flag (VAR_P (decl) && DECL_HARD_REGISTER (decl), "hard_register");
      flag (VAR_P (decl) && DECL_THREAD_LOCAL_P (decl), "thread_local");
      write_attribute_list (out, DECL_ATTRIBUTES (decl));
    }
  out.close ();
}

static void
write_initializer (writer &out, tree decl)
{
  tree initial = TREE_CODE (decl) == FUNCTION_DECL ? NULL_TREE : DECL_INITIAL (decl);
  operand_writer value;
  value.write (initial == error_mark_node ? NULL_TREE : initial);
  if (value.understood)
    out.raw (value.text);
  else
    out.string ("unknown");
}

static void
write_symbol (writer &out, tree decl)
{
  bool is_function = TREE_CODE (decl) == FUNCTION_DECL;
  bool is_constant = TREE_CODE (decl) == CONST_DECL;
  symtab_node *node = is_constant ? NULL : symtab_node::get (decl);
  out.open (is_function ? "function" : "variable").number (symbol_id (decl));
  out.number (node ? node->order : INT_MAX).string (name_of (decl));

  bool is_weakref = node && node->weakref;
  tree target = NULL_TREE;
  if (node && node->alias && node->analyzed)
    target = node->ultimate_alias_target ()->decl;
  if (is_weakref && !target && node->alias_target && TREE_CODE (node->alias_target) == IDENTIFIER_NODE)
    out.string (std::string ("*") + IDENTIFIER_POINTER (node->alias_target));
  else if (is_constant || (is_function && fndecl_built_in_p (decl) && !DECL_ASSEMBLER_NAME_SET_P (decl)))
    out.string (name_of (decl));
  else
    out.string (IDENTIFIER_POINTER (DECL_ASSEMBLER_NAME (decl)));

  out.number (type_index (TREE_TYPE (decl))).number (location_index (DECL_SOURCE_LOCATION (decl)));
  out.number ((TREE_PUBLIC (decl) || is_weakref) | (DECL_EXTERNAL (decl) || is_weakref) << 1
              | (!is_function && TREE_READONLY (decl)) << 2
              | (is_function && DECL_STATIC_CHAIN (decl)) << 3
              | (VAR_P (decl) && DECL_IN_CONSTANT_POOL (decl)) << 4);
  /* In a named section, even the alignment that GCC chose shows in where the neighbours lie.  */
  bool is_placed = VAR_P (decl) && lookup_attribute ("section", DECL_ATTRIBUTES (decl));
  out.number (!is_function && (DECL_USER_ALIGN (decl) || is_placed) ? DECL_ALIGN_UNIT (decl) : 0);
  write_attributes (out, decl, node);
  if (target && target != decl)
    out.number (note_symbol (target));
  else
    out.null ();
  write_initializer (out, decl);
  out.close ();
}
