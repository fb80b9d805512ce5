/* A GCC plugin that writes a translation unit as JSON, at a chosen point of the pipeline.

     -fplugin-arg-midend-output=FILE
     -fplugin-arg-midend-operators=plus,minus,...   what the IR can hold
     -fplugin-arg-midend-after=PASS                 by default, once all functions are in SSA form

   The headers beside it are parts of this one translation unit, since compiling GCC's own
   headers takes most of the time of a build.  */

#include "gcc-headers.h"

int plugin_is_GPL_compatible;

#include "json.h"
#include "types.h"
#include "locations.h"
#include "operands.h"
#include "symbols.h"
#include "functions.h"

static const char *output_path;
static writer function_table, asm_table;
static std::set<unsigned> captured;

/* The pass that was asked for, if any, and whether GCC has run it.  */
static opt_pass *chosen_pass;
static bool chosen_pass_ran;

static bool
is_in_ssa (cgraph_node *node)
{
  return node && node->has_gimple_body_p () && !node->inlined_to
         && gimple_in_ssa_p (DECL_STRUCT_FUNCTION (node->decl));
}

static void
write_function (function *fn)
{
  if (!captured.insert (DECL_UID (fn->decl)).second)
    return;
  function_writer out (fn);
  out.body ();
  function_table.raw (out.text);
}

/* Describes all that was mentioned, while it is still there.  */
static void
flush ()
{
  for (size_t i = 0; i < pending_symbols.size (); i++)
    {
      tree decl = pending_symbols[i];
      write_symbol (symbol_table, decl);
      /* A part that is split off a function never goes through the early passes.  */
      cgraph_node *node = TREE_CODE (decl) == FUNCTION_DECL ? cgraph_node::get (decl) : NULL;
      if (symtab->state < IPA_SSA_AFTER_INLINING && is_in_ssa (node) && node->split_part
          && chosen_pass->type == GIMPLE_PASS && cfun)
        write_function (DECL_STRUCT_FUNCTION (decl));
    }
  pending_symbols.clear ();
  flush_types ();
}

/* What belongs to the program even if no function mentions it.  */
static void
note_roots ()
{
  symtab_node *node;
  FOR_EACH_DEFINED_SYMBOL (node)
    if ((node->alias || VAR_P (node->decl)) && !DECL_EXTERNAL (node->decl)
        && (TREE_PUBLIC (node->decl) || node->force_output))
      note_symbol (node->decl);
  for (asm_node *each = symtab->first_asm_symbol (); each; each = (asm_node *) each->next)
    if (TREE_CODE (each->asm_str) == STRING_CST)
      asm_table.string (TREE_STRING_POINTER (each->asm_str));
  flush ();
}

/* Nothing that GCC would go on to do is needed.  */
static void
write_and_exit (const writer &out)
{
  FILE *file = fopen (output_path, "wb");
  if (!file || fwrite (out.text.data (), 1, out.text.size (), file) != out.text.size ()
      || fclose (file))
    fatal_error (UNKNOWN_LOCATION, "cannot write %s: %m", output_path);
  fflush (NULL);
  _exit (0);
}

/* The passes that can be asked for.  */
static writer usable_passes;

static void
refuse (const char *reason)
{
  write_and_exit (writer ().open (reason).list (usable_passes).close ());
}

static void
write_layout (writer &out)
{
  const char *long_double = float_format (long_double_type_node);
  out.open ().string (MIDEND_TARGET).number (BYTES_BIG_ENDIAN).number (!TYPE_UNSIGNED (char_type_node));
  out.number (TYPE_PRECISION (integer_type_node)).number (TYPE_PRECISION (long_integer_type_node));
  out.number (TYPE_PRECISION (ptr_type_node)).number (min_align_of_type (long_long_integer_type_node));
  out.string (long_double ? long_double : "binary128");
  out.number (int_size_in_bytes (long_double_type_node));
  out.number (min_align_of_type (long_double_type_node)).close ();
}

static void
finish (void * = NULL, void * = NULL)
{
  if (seen_error ())
    return;
  if (!chosen_pass_ran && !captured.empty ())
    refuse ("off");
  writer pragmas, out;
  write_pragmas (pragmas);
  out.open ("unit");
  write_layout (out);
  out.list (file_table).list (location_table).list (inlining_table).list (type_table);
  out.list (symbol_table).list (function_table).list (asm_table).raw (pragmas.text);
  out.list (constant_table).close ();
  write_and_exit (out);
}

/* A property that it provides keeps `startwith` from skipping it.  */
static const pass_data function_pass_data
  = { GIMPLE_PASS, "*midend", OPTGROUP_NONE, TV_NONE, 0, PROP_cfg, 0, 0, 0 };

struct capture_function : gimple_opt_pass
{
  capture_function () : gimple_opt_pass (function_pass_data, g) {}

  unsigned execute (function *fn) final override
  {
    if (!seen_error () && gimple_in_ssa_p (fn))
      {
        /* The loop passes are on, though a function with no loop goes round them.  */
        chosen_pass_ran |= in_loop_group && flag_tree_loop_optimize && optimize
                           && chosen_pass->gate (fn);
        chosen_pass_ran |= fn->pass_startwith != NULL;
        write_function (fn);
        flush ();
      }
    return 0;
  }

  bool in_loop_group = false;
};

static bool may_skip_rtl;

static void
start_late_passes (void *, void *)
{
  note_roots ();
  /* Otherwise GCC may add functions, or output a variable that needs a function's labels.  */
  may_skip_rtl = !flag_openmp && flag_tree_parallelize_loops <= 1;
  symtab_node *node;
  FOR_EACH_DEFINED_SYMBOL (node)
    may_skip_rtl &= !node->no_reorder;
}

/* Stands after `optimized`, and spares GCC the work on RTL, which is half of its time.  */
struct skip_rtl : gimple_opt_pass
{
  skip_rtl () : gimple_opt_pass (function_pass_data, g) {}

  bool gate (function *) final override
  {
    return may_skip_rtl && !seen_error ();
  }

  unsigned execute (function *fn) final override
  {
    if (!functions_left)
      {
        cgraph_node *node;
        FOR_EACH_FUNCTION (node)
          functions_left += node->process;
      }
    else
      functions_left--;
    if (!functions_left)
      finish ();
    TREE_ASM_WRITTEN (fn->decl) = 1;
    return TODO_discard_function;
  }

  int functions_left = 0;
};

static const pass_data program_pass_data
  = { SIMPLE_IPA_PASS, "*midend", OPTGROUP_NONE, TV_NONE, 0, 0, 0, 0, 0 };

struct capture_program : simple_ipa_opt_pass
{
  capture_program () : simple_ipa_opt_pass (program_pass_data, g) {}

  unsigned execute (function *) final override
  {
    if (seen_error ())
      return 0;
    cgraph_node *node;
    FOR_EACH_FUNCTION (node)
      if (is_in_ssa (node) && !(node->split_part && chosen_pass->type == GIMPLE_PASS))
        write_function (DECL_STRUCT_FUNCTION (node->decl));
    note_roots ();
    finish ();
    return 0;
  }
};

static void
insert_after (opt_pass *place, opt_pass *pass)
{
  pass->next = place->next;
  place->next = pass;
}

/* A pass, with the groups around it, outermost first.  */
struct position
{
  std::string name, qualified_name;
  std::vector<opt_pass *> path;
  enum stage_kind { lowering, early, whole_program, late } stage;
};

static void
list_passes (std::vector<position> &all, opt_pass *pass, position::stage_kind stage,
             std::vector<opt_pass *> path = {})
{
  for (; pass; pass = pass->next)
    {
      path.push_back (pass);
      if (pass->static_pass_number > 0)
        if (dump_file_info *dump = g->get_dumps ()->get_dump_file_info (pass->static_pass_number))
          all.push_back ({ dump->suffix + 1, dump->swtch, path, stage });
      list_passes (all, pass->sub, stage, path);
      path.pop_back ();
    }
}

static position
find_pass (const std::string &name)
{
  gcc::pass_manager *passes = g->get_passes ();
  std::vector<position> all;
  list_passes (all, passes->all_lowering_passes, position::lowering);
  list_passes (all, passes->all_small_ipa_passes, position::early);
  list_passes (all, passes->all_passes, position::late);
  list_passes (all, passes->all_regular_ipa_passes, position::whole_program);
  list_passes (all, passes->all_late_ipa_passes, position::whole_program);

  usable_passes = writer ();
  const position *found = NULL, *first_instance = NULL;
  bool in_ssa = false;
  std::set<const position *> too_early;
  for (const position &each : all)
    {
      bool is_rtl = each.path.back ()->type == RTL_PASS;
      in_ssa |= each.name == "ssa";
      if (!in_ssa && each.name != "build_ssa_passes")
        too_early.insert (&each);
      else if (!is_rtl)
        usable_passes.string (each.name);
      if ((each.name == name || each.qualified_name == name)
          && (!found || found->path.back ()->type == RTL_PASS))
        found = &each;
      if (!first_instance && (each.name == name + "1" || each.name + "1" == name))
        first_instance = &each;
    }
  if (first_instance && (!found || found->path.back ()->type == RTL_PASS))
    found = first_instance;
  if (too_early.count (found) || name == "original" || name == "gimple" || name == "nested")
    refuse ("early");
  if (!found)
    refuse ("unknown");
  if (found->path.back ()->type == RTL_PASS)
    refuse ("rtl");
  return *found;
}

static void
note_execution (void *pass, void *)
{
  chosen_pass_ran |= pass == chosen_pass;
}

static void
place_passes (const char *plugin, const std::string &after)
{
  position chosen = find_pass (after == "ssa" ? "build_ssa_passes" : after);
  chosen_pass = chosen.path.back ();
  functions_are_inlined = after != "ssa";
  register_callback (plugin, PLUGIN_PASS_EXECUTION, note_execution, NULL);

  insert_after (find_pass ("optimized").path.back (), new skip_rtl);
  if (chosen.stage == position::whole_program)
    {
      /* These passes only decide.  The bodies change as each function starts its late passes.  */
      opt_pass *capture = new capture_function;
      capture->next = g->get_passes ()->all_passes;
      g->get_passes ()->all_passes = capture;
    }
  else
    /* A function that skips a whole group is taken when it comes out behind that group.  */
    for (opt_pass *pass : chosen.path)
      if (pass->type == GIMPLE_PASS)
        {
          capture_function *capture = new capture_function;
          capture->in_loop_group = !strcmp (pass->name, "loop");
          insert_after (pass, capture);
        }

  if (chosen.stage == position::early)
    insert_after (chosen.path.front (), new capture_program);
  else
    register_callback (plugin, PLUGIN_ALL_IPA_PASSES_END, start_late_passes, NULL);
  register_callback (plugin, PLUGIN_FINISH_UNIT, finish, NULL);
}

int
plugin_init (plugin_name_args *plugin, plugin_gcc_version *version)
{
  /* GCC's own check also compares the arguments of `configure`, which conda rewrites.  */
  if (strcmp (version->basever, gcc_version.basever)
      || strcmp (version->datestamp, gcc_version.datestamp))
    return 1;
  std::string after = "ssa";
  for (int i = 0; i < plugin->argc; i++)
    {
      std::string key = plugin->argv[i].key;
      char *value = plugin->argv[i].value;
      if (key == "output")
        output_path = value;
      else if (key == "after")
        after = value ? value : "";
      else if (key == "operators")
        for (char *name = strtok (value, ","); name; name = strtok (NULL, ","))
          known_operators.insert (name);
    }
  if (!output_path)
    return 1;
  place_passes (plugin->base_name, after);
  return 0;
}
