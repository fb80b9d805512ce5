/* The body of a function: its SSA names, blocks, edges and statements.  */

class function_writer : public operand_writer
{
public:
  explicit function_writer (function *fn) : fn (fn) {}

  void body ()
  {
    inlining_indexes.clear ();
    open ().number (note_symbol (fn->decl)).open ();
    for (tree parameter = DECL_ARGUMENTS (fn->decl); parameter; parameter = DECL_CHAIN (parameter))
      open ().number (local_index (parameter)).number (promoted_type (parameter)).close ();
    if (DECL_STATIC_CHAIN (fn->decl) && fn->static_chain_decl)
      open ().number (local_index (fn->static_chain_decl)).number (-1).close ();
    close ();
    semantics ();
    string (fn->pass_startwith ? fn->pass_startwith : "");
    ssa_names ();
    open ();
    basic_block bb;
    FOR_EACH_BB_FN (bb, fn)
      block (bb);
    close ().list (local_table).close ();
  }

private:
  function *fn;

  /* Callers of an old-style definition pass a double for a float.  */
  int promoted_type (tree parameter)
  {
    tree passed = DECL_ARG_TYPE (parameter);
    bool differs = passed && SCALAR_FLOAT_TYPE_P (passed)
                   && !types_compatible_p (passed, TREE_TYPE (parameter));
    return differs ? type_index (passed) : -1;
  }

  void semantics ()
  {
    open ();
#define FLAG(NAME, OPTION) if (opts_for_fn (fn->decl)->x_##OPTION) string (NAME)
    FLAG ("wrapv", flag_wrapv);
    FLAG ("trapv", flag_trapv);
    FLAG ("wrapvPointer", flag_wrapv_pointer);
    FLAG ("strictAliasing", flag_strict_aliasing);
    FLAG ("deleteNullPointerChecks", flag_delete_null_pointer_checks);
    FLAG ("finiteLoops", flag_finite_loops);
    FLAG ("finiteMathOnly", flag_finite_math_only);
    FLAG ("signedZeros", flag_signed_zeros);
    FLAG ("trappingMath", flag_trapping_math);
    FLAG ("roundingMath", flag_rounding_math);
    FLAG ("signalingNans", flag_signaling_nans);
    FLAG ("associativeMath", flag_associative_math);
    FLAG ("reciprocalMath", flag_reciprocal_math);
    FLAG ("unsafeMathOptimizations", flag_unsafe_math_optimizations);
    FLAG ("mathErrno", flag_errno_math);
#undef FLAG
    close ();
  }

  void ssa_names ()
  {
    open ();
    for (unsigned version = 0; version < vec_safe_length (SSANAMES (fn)); version++)
      {
        tree name = (*SSANAMES (fn))[version];
        if (!name || SSA_NAME_IN_FREE_LIST (name) || virtual_operand_p (name))
          {
            null ();
            continue;
          }
        open ().number (type_index (TREE_TYPE (name))).number (SSA_NAME_IS_DEFAULT_DEF (name));
        tree variable = SSA_NAME_VAR (name);
        if (variable && (DECL_NAME (variable) || TREE_CODE (variable) == PARM_DECL))
          number (local_index (variable));
        else if (tree hint = SSA_NAME_IDENTIFIER (name))
          string (IDENTIFIER_POINTER (hint));
        close ();
      }
    close ();
  }

  void block (basic_block bb)
  {
    open ().number (bb->index).open ();
    edge e;
    edge_iterator edges;
    FOR_EACH_EDGE (e, edges, bb->preds)
      if (!(e->flags & EDGE_FAKE))
        incoming (e);
    close ().open ();
    for (gphi_iterator i = gsi_start_phis (bb); !gsi_end_p (i); gsi_next (&i))
      if (!virtual_operand_p (gimple_phi_result (i.phi ())))
        {
          open ().number (SSA_NAME_VERSION (gimple_phi_result (i.phi ())));
          FOR_EACH_EDGE (e, edges, bb->preds)
            if (!(e->flags & EDGE_FAKE))
              write (gimple_phi_arg_def (i.phi (), e->dest_idx));
          close ();
        }
    close ().open ();
    for (gimple_stmt_iterator i = gsi_start_bb (bb); !gsi_end_p (i); gsi_next (&i))
      statement_or_barrier (gsi_stmt (i));
    close ().close ();
  }

  void incoming (edge e)
  {
    gimple *last = e->src == ENTRY_BLOCK_PTR_FOR_FN (fn) ? NULL : gsi_stmt (gsi_last_nondebug_bb (e->src));
    gasm *jump = last ? dyn_cast<gasm *> (last) : NULL;
    const char *kind = "fallthru";
    if (last && gimple_code (last) == GIMPLE_COND)
      kind = e->flags & EDGE_TRUE_VALUE ? "true" : "false";
    else if (last && gimple_code (last) == GIMPLE_SWITCH)
      kind = "case";
    else if (e->flags & EDGE_FALLTHRU)
      ;
    else if (e->flags & EDGE_EH || (last && gimple_code (last) == GIMPLE_EH_DISPATCH))
      kind = "eh";
    else if (e->flags & EDGE_ABNORMAL || (jump && gimple_asm_nlabels (jump)))
      kind = "abnormal";
    open (kind).number (e->src->index);
    /* A note holds the probability in units of 2 ** -27, above three bits of quality.  */
    if (profile_status_for_fn (fn) != PROFILE_ABSENT && e->probability.initialized_p ())
      number (e->probability.to_reg_br_prob_note () / 8);
    close ();
  }

  writer &open_statement (const char *tag, gimple *stmt)
  {
    return open (tag).number (location_index (gimple_location (stmt), gimple_block (stmt)));
  }

  void statement_or_barrier (gimple *stmt)
  {
    size_t start = text.size ();
    understood = true;
    statement (stmt);
    if (understood)
      return;
    text.resize (start);
    barrier (stmt);
  }

  void statement (gimple *stmt)
  {
    switch (gimple_code (stmt))
      {
      case GIMPLE_NOP:
        return;
      case GIMPLE_LABEL:
        return label (gimple_label_label (as_a<glabel *> (stmt)));
      case GIMPLE_DEBUG:
        return debug_bind (stmt);
      case GIMPLE_ASSIGN:
        assignment (stmt);
        break;
      case GIMPLE_CALL:
        call (as_a<gcall *> (stmt));
        break;
      case GIMPLE_COND:
        open_statement ("cond", stmt).string (operator_name (gimple_cond_code (stmt)));
        write (gimple_cond_lhs (stmt));
        write (gimple_cond_rhs (stmt));
        break;
      case GIMPLE_SWITCH:
        cases (as_a<gswitch *> (stmt));
        break;
      case GIMPLE_RETURN:
        open_statement ("return", stmt);
        access (gimple_return_retval (as_a<greturn *> (stmt)));
        break;
      case GIMPLE_GOTO:
        open_statement ("goto", stmt);
        write (gimple_goto_dest (stmt));
        break;
      case GIMPLE_ASM:
        assembly (as_a<gasm *> (stmt));
        break;
      case GIMPLE_PREDICT:
        open_statement ("predict", stmt).string (predictor_name (gimple_predict_predictor (stmt)));
        number (gimple_predict_outcome (stmt) == TAKEN);
        break;
      default:
        understood = false;
      }
    close ();
  }

  /* Labels that GCC made up say nothing that the edges do not.  */
  void label (tree decl)
  {
    bool forced = FORCED_LABEL (decl) || DECL_NONLOCAL (decl);
    if (forced || DECL_NAME (decl) || is_asm_target (decl))
      open ("label").number (0).string (label_name (decl)).number (forced || is_asm_target (decl))
        .close ();
  }

  bool is_asm_target (tree decl)
  {
    if (!found_asm_targets)
      {
        basic_block bb;
        FOR_EACH_BB_FN (bb, fn)
          if (gasm *jump = safe_dyn_cast<gasm *> (gsi_stmt (gsi_last_nondebug_bb (bb))))
            for (unsigned i = 0; i < gimple_asm_nlabels (jump); i++)
              asm_targets.insert (TREE_VALUE (gimple_asm_label_op (jump, i)));
        found_asm_targets = true;
      }
    return asm_targets.count (decl);
  }
  std::set<tree> asm_targets;
  bool found_asm_targets = false;

  void assignment (gimple *stmt)
  {
    if (gimple_clobber_p (stmt))
      {
        open_statement ("clobber", stmt);
        write (gimple_assign_lhs (stmt));
#if GCCPLUGIN_VERSION_MAJOR >= 14
        number (gimple_clobber_p (stmt, CLOBBER_STORAGE_END));
#elif GCCPLUGIN_VERSION_MAJOR >= 12
        number (gimple_clobber_p (stmt, CLOBBER_EOL));
#else
        number (0);
#endif
        return;
      }
    open_statement ("assign", stmt);
    access (gimple_assign_lhs (stmt));
    if (gimple_assign_single_p (stmt))
      return access (gimple_assign_rhs1 (stmt));
    open_operation (gimple_assign_rhs_code (stmt), TREE_TYPE (gimple_assign_lhs (stmt)));
    for (unsigned i = 1; i < gimple_num_ops (stmt); i++)
      write (gimple_op (stmt, i));
    close ().close ();
  }

  /* Some constants of internal functions mean different things in different versions.  */
  static tree argument (gcall *stmt, unsigned i)
  {
    tree given = gimple_call_arg (stmt, i);
    if (!gimple_call_internal_p (stmt) || TREE_CODE (given) != INTEGER_CST)
      return given;
    std::string name = internal_fn_name (gimple_call_internal_fn (stmt));
    /* The IR numbers a comparison as GCC 12 does, where `<` is 108.  */
    if (i == 4 && (name == "VCOND" || name == "VCONDU" || name == "VCONDEQ"))
      return build_int_cst (TREE_TYPE (given), tree_to_shwi (given) - LT_EXPR + 108);
    /* This is the result for a NaN, and 0 stands for the version's usual one.  */
    if (i == 2 && name == "SPACESHIP" && integer_zerop (given)
        && SCALAR_FLOAT_TYPE_P (TREE_TYPE (gimple_call_arg (stmt, 0))))
      return build_int_cst (TREE_TYPE (given), GCCPLUGIN_VERSION_MAJOR >= 16 ? -128 : 2);
    return given;
  }

  void call (gcall *stmt)
  {
    tree result = gimple_call_lhs (stmt);
#if GCCPLUGIN_VERSION_MAJOR >= 12
    if (gimple_call_internal_p (stmt, IFN_DEFERRED_INIT) && result
        && TREE_CODE (result) == MEM_REF && integer_zerop (TREE_OPERAND (result, 1))
        && int_size_in_bytes (TREE_TYPE (result)) < 0)
      return fill_array (stmt, TREE_OPERAND (result, 0));
#endif
    understood &= !result || int_size_in_bytes (TREE_TYPE (result)) >= 0;
    open_statement ("call", stmt);
    access (result);
    if (gimple_call_internal_p (stmt))
      string (internal_fn_name (gimple_call_internal_fn (stmt))).number (-1);
    else
      {
        write (gimple_call_fn (stmt));
        number (type_index (gimple_call_fntype (stmt)));
      }
    open ();
    for (unsigned i = 0; i < gimple_call_num_args (stmt); i++)
      access (argument (stmt, i));
    close ().number (gimple_call_tail_p (stmt) || gimple_call_must_tail_p (stmt));
    number (gimple_call_va_arg_pack_p (stmt));
    write (gimple_call_chain (stmt));
  }

#if GCCPLUGIN_VERSION_MAJOR >= 12
  /* No call gives an array of variable length, so its `.DEFERRED_INIT` is written as `memset`.  */
  void fill_array (gcall *stmt, tree start)
  {
    tree function = builtin_decl_explicit (BUILT_IN_MEMSET);
    bool is_pattern = tree_to_shwi (gimple_call_arg (stmt, 1)) == AUTO_INIT_PATTERN;
    open_statement ("call", stmt).null ();
    write (build1 (ADDR_EXPR, build_pointer_type (TREE_TYPE (function)), function));
    number (type_index (TREE_TYPE (function))).open ();
    write (start);
    write (build_int_cst (integer_type_node, is_pattern ? 0xfe : 0));
    write (gimple_call_arg (stmt, 0));
    close ().number (0).number (0).null ();
  }
#endif

  void cases (gswitch *stmt)
  {
    open_statement ("switch", stmt);
    write (gimple_switch_index (stmt));
    number (gimple_switch_default_bb (fn, stmt)->index).open ();
    for (unsigned i = 1; i < gimple_switch_num_labels (stmt); i++)
      {
        tree each = gimple_switch_label (stmt, i);
        open ().number (gimple_switch_label_bb (fn, stmt, i)->index);
        write (CASE_LOW (each));
        write (CASE_HIGH (each) ? CASE_HIGH (each) : CASE_LOW (each));
        close ();
      }
    close ();
  }

  void asm_operand (tree operand)
  {
    tree name = TREE_PURPOSE (TREE_PURPOSE (operand));
    std::string constraint = TREE_STRING_POINTER (TREE_VALUE (TREE_PURPOSE (operand)));
    if (name)
      constraint = std::string ("[") + TREE_STRING_POINTER (name) + "]" + constraint;
    open ().string (constraint);
    access (TREE_VALUE (operand));
    close ();
  }

  void assembly (gasm *stmt)
  {
    std::string pattern;
    /* In basic asm a percent sign stands for itself.  */
    for (const char *c = gimple_asm_string (stmt); *c; c++)
#if GCCPLUGIN_VERSION_MAJOR >= 15
      pattern.append (*c == '%' && gimple_asm_basic_p (stmt) ? 2 : 1, *c);
#else
      pattern.append (*c == '%' && gimple_asm_input_p (stmt) ? 2 : 1, *c);
#endif
    open_statement ("asm", stmt).string (pattern).number (gimple_asm_volatile_p (stmt)).open ();
    for (unsigned i = 0; i < gimple_asm_noutputs (stmt); i++)
      asm_operand (gimple_asm_output_op (stmt, i));
    close ().open ();
    for (unsigned i = 0; i < gimple_asm_ninputs (stmt); i++)
      asm_operand (gimple_asm_input_op (stmt, i));
    close ().open ();
    for (unsigned i = 0; i < gimple_asm_nclobbers (stmt); i++)
      string (TREE_STRING_POINTER (TREE_VALUE (gimple_asm_clobber_op (stmt, i))));
    close ().open ();
    for (unsigned i = 0; i < gimple_asm_nlabels (stmt); i++)
      string (label_name (TREE_VALUE (gimple_asm_label_op (stmt, i))));
    close ();
  }

  void debug_bind (gimple *stmt)
  {
    if (!gimple_debug_bind_p (stmt) && !gimple_debug_source_bind_p (stmt))
      return;
    tree variable = gimple_op (stmt, 0);
    if (!DECL_P (variable) || TREE_CODE (variable) == LABEL_DECL)
      return;
    open_statement ("debug", stmt).number (local_index (variable));
    size_t start = text.size ();
    in_debug_bind = true;
    write (gimple_debug_bind_p (stmt) ? gimple_debug_bind_get_value (stmt) : NULL_TREE);
    in_debug_bind = false;
    if (!understood)
      {
        text.resize (start);
        null ();
        understood = true;
      }
    close ();
  }

  static tree collect_object (tree *operand, int *, void *data)
  {
    tree t = *operand;
    if (VAR_P (t) || TREE_CODE (t) == PARM_DECL || TREE_CODE (t) == RESULT_DECL
        || TREE_CODE (t) == FUNCTION_DECL)
      ((std::vector<tree> *) ((walk_stmt_info *) data)->info)->push_back (t);
    return NULL_TREE;
  }

  /* Keeps the names that the statement defines, and the names and objects that it mentions.  */
  void barrier (gimple *stmt)
  {
    pretty_printer printer;
    push_cfun (fn);
    pp_gimple_stmt_1 (&printer, stmt, 0, TDF_NONE);
    open_statement ("opaque", stmt).string (pp_formatted_text (&printer)).open ();
    tree name;
    ssa_op_iter names;
    FOR_EACH_SSA_TREE_OPERAND (name, stmt, names, SSA_OP_DEF)
      write (name);
    close ().open ();
    FOR_EACH_SSA_TREE_OPERAND (name, stmt, names, SSA_OP_USE)
      write (name);
    std::vector<tree> objects;
    walk_stmt_info walk = {};
    walk.info = &objects;
    walk_gimple_op (stmt, collect_object, &walk);
    pop_cfun ();
    for (tree object : objects)
      {
        open ("address");
        write (object);
        close ();
      }
    close ().close ();
  }
};
