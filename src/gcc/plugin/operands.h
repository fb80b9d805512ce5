/* Trees as operands: values, places, nested computations and initializers.  */

/* The IR's operators, which the importer passes in.  */
static std::set<std::string> known_operators;

static std::set<int> noted_symbols;
static std::vector<tree> pending_symbols;

/* The uid alone will not do: late on, GCC gives an alias the uid of its variable.  */
static int
symbol_id (tree decl)
{
  static std::map<std::pair<unsigned, std::string>, int> ids;
  return ids.insert ({ { DECL_UID (decl), VAR_P (decl) ? name_of (decl) : "" }, (int) ids.size () })
    .first->second;
}

/* Asks for a function or static variable to be described.  */
static int
note_symbol (tree decl)
{
  int id = symbol_id (decl);
  if (noted_symbols.insert (id).second)
    pending_symbols.push_back (decl);
  return id;
}

static bool
is_symbol (tree decl)
{
  return TREE_CODE (decl) == FUNCTION_DECL || TREE_CODE (decl) == CONST_DECL
         || (VAR_P (decl) && is_global_var (decl));
}

/* Inlining and `__label__` give a function several labels of one name.  */
static const std::string &
label_name (tree label)
{
  static std::map<unsigned, std::string> names;
  static std::map<std::pair<unsigned, std::string>, int> times_used;
  std::string &name = names[DECL_UID (label)];
  if (name.empty ())
    {
      name = DECL_NAME (label) ? name_of (label) : "L";
      int earlier = times_used[{ DECL_CONTEXT (label) ? DECL_UID (DECL_CONTEXT (label)) : 0, name }]++;
      if (earlier || !DECL_NAME (label))
        name += "." + std::to_string (earlier);
    }
  return name;
}

static writer constant_table;

/* A few integers make up most operands, so each is written once.  */
static int
constant_index (tree t)
{
  static std::map<std::pair<int, HOST_WIDE_INT>, int> indexes;
  static int count;
  int type = type_index (TREE_TYPE (t));
  if (wi::fits_shwi_p (wi::to_wide (t)))
    {
      auto entry = indexes.insert ({ { type, wi::to_wide (t).elt (0) }, count });
      if (!entry.second)
        return entry.first->second;
    }
  constant_table.open ().number (type).integer (wi::to_wide (t), SIGNED).close ();
  return count++;
}

/* Empty if the IR has no such operator.  */
static const std::string &
operator_name (tree_code code)
{
  static std::string names[MAX_TREE_CODES];
  std::string &name = names[code];
  if (!name.empty ())
    return name;
  switch (code)
    {
    CASE_CONVERT: return name = "convert";
    case VEC_WIDEN_MULT_LO_EXPR: return name = "vec_widen_mult_lo";
    case VEC_WIDEN_MULT_HI_EXPR: return name = "vec_widen_mult_hi";
    case VEC_WIDEN_MULT_EVEN_EXPR: return name = "vec_widen_mult_even";
    case VEC_WIDEN_MULT_ODD_EXPR: return name = "vec_widen_mult_odd";
    default:
      std::string spelling = get_tree_code_name (code);
      spelling = spelling.substr (0, spelling.rfind ("_expr"));
      return known_operators.count (spelling) ? name = spelling : name;
    }
}

/* Empty unless the variable is bound to a machine register.  */
static std::string
register_of (tree decl)
{
  if (!VAR_P (decl) || !DECL_HARD_REGISTER (decl))
    return "";
  const char *name = IDENTIFIER_POINTER (DECL_ASSEMBLER_NAME (decl));
  return name + (*name == '*');
}

class operand_writer : public writer
{
public:
  /* Cleared on meeting something that the IR cannot hold.  */
  bool understood = true;
  /* What only a debug bind mentions must not become part of the program.  */
  bool in_debug_bind = false;
  writer local_table;

  int local_index (tree decl)
  {
    auto entry = local_indexes.insert ({ decl, (int) local_indexes.size () });
    if (entry.second)
      local_table.open ().string (name_of (decl)).number (type_index (TREE_TYPE (decl)))
        .number (location_index (DECL_SOURCE_LOCATION (decl)))
        .number (DECL_USER_ALIGN (decl) && !is_gimple_reg (decl) ? DECL_ALIGN_UNIT (decl) : 0)
        .string (register_of (decl)).number (is_nonstring (decl)).close ();
    return entry.first->second;
  }

  /* An operand of a statement, marked if reading or writing it is a volatile access.  */
  void access (tree operand)
  {
    bool is_volatile = operand && TREE_THIS_VOLATILE (operand)
                       && (DECL_P (operand) || REFERENCE_CLASS_P (operand));
    if (is_volatile)
      open ("volatile");
    write (operand);
    if (is_volatile)
      close ();
  }

  void open_operation (tree_code code, tree type)
  {
    const std::string &name = operator_name (code);
    understood &= !name.empty ();
    open_typed ("op", type).string (name).open ();
  }

  void write (tree t)
  {
    if (!t)
      null ();
    else if (TREE_CODE (t) == SSA_NAME)
      {
        understood &= !SSA_NAME_IN_FREE_LIST (t);
        number (SSA_NAME_VERSION (t));
      }
    else if (CONSTANT_CLASS_P (t))
      constant (t);
    else if (DECL_P (t))
      declaration (t);
    else if (REFERENCE_CLASS_P (t))
      reference (t);
    else
      expression (t);
  }

private:
  std::map<tree, int> local_indexes;

  writer &open_typed (const char *tag, tree type) { return open (tag).number (type_index (type)); }

  void give_up ()
  {
    understood = false;
    null ();
  }

  void literal (tree t)
  {
    char *spelling = print_generic_expr_to_str (t);
    open_typed ("literal", TREE_TYPE (t)).string (spelling).close ();
    free (spelling);
  }

  void constant (tree t)
  {
    tree type = TREE_TYPE (t);
    unsigned HOST_WIDE_INT lanes;
    if (TREE_CODE (t) == INTEGER_CST)
      number (-constant_index (t) - 1);
    else if (TREE_CODE (t) == STRING_CST)
      open_typed ("string", type).bytes (TREE_STRING_POINTER (t), TREE_STRING_LENGTH (t)).close ();
    else if (TREE_CODE (t) == REAL_CST && float_format (type))
      {
        long words[4] = {};
        real_to_target (words, TREE_REAL_CST_PTR (t), TYPE_MODE (type));
        int count = MIN ((int_size_in_bytes (type) + 3) / 4, 4);
        char digits[40] = "0x";
        for (int i = 0; i < count; i++)
          sprintf (digits + 2 + 8 * i, "%08x",
                   (unsigned) words[FLOAT_WORDS_BIG_ENDIAN ? i : count - 1 - i]);
        open_typed ("float", type).string (digits).close ();
      }
    else if (TREE_CODE (t) == COMPLEX_CST)
      {
        open_typed ("composite", type).open ();
        write (TREE_REALPART (t));
        write (TREE_IMAGPART (t));
        close ().close ();
      }
    else if (TREE_CODE (t) == VECTOR_CST && VECTOR_CST_NELTS (t).is_constant (&lanes))
      {
        open_typed ("composite", type).open ();
        for (unsigned i = 0; i < lanes; i++)
          write (VECTOR_CST_ELT (t, i));
        close ().close ();
      }
    else
      literal (t);
  }

  void declaration (tree t)
  {
    if (is_symbol (t))
      open ("symbol").number (in_debug_bind ? symbol_id (t) : note_symbol (t)).close ();
    else if (TREE_CODE (t) == LABEL_DECL && DECL_CONTEXT (t) && !in_debug_bind)
      open ("label").string (label_name (t)).number (note_symbol (DECL_CONTEXT (t))).close ();
    else if (VAR_P (t) || TREE_CODE (t) == PARM_DECL || TREE_CODE (t) == RESULT_DECL
             || TREE_CODE (t) == DEBUG_EXPR_DECL)
      open ("local").number (local_index (t)).close ();
    else
      give_up ();
  }

  void reference (tree t)
  {
    tree base = TREE_OPERAND (t, 0), type = TREE_TYPE (t);
    understood &= !reverse_storage_order_for_component_p (t)
                  && ADDR_SPACE_GENERIC_P (TYPE_ADDR_SPACE (type));
    switch (TREE_CODE (t))
      {
      case MEM_REF:
      case TARGET_MEM_REF:
        open_typed ("mem", type);
        write (base);
        integer (wi::to_wide (TREE_OPERAND (t, 1)), SIGNED);
        number (type_index (TREE_TYPE (TREE_OPERAND (t, 1))));
        if (TREE_CODE (t) == TARGET_MEM_REF)
          {
            open ();
            write (TMR_INDEX (t));
            integer (wi::to_wide (TMR_STEP (t) ? TMR_STEP (t) : size_one_node), SIGNED);
            write (TMR_INDEX2 (t));
            close ();
          }
        break;
      case INDIRECT_REF:
        open_typed ("mem", type);
        write (base);
        number (0).number (type_index (TREE_TYPE (base)));
        break;
      case COMPONENT_REF:
        return member (t);
      case ARRAY_REF:
        understood &= integer_zerop (array_ref_low_bound (t));
        open_typed ("index", type);
        write (base);
        write (TREE_OPERAND (t, 1));
        if (int_size_in_bytes (type) < 0)
          write (array_ref_element_size (t));
        break;
      case BIT_FIELD_REF:
        open_typed ("bits", type);
        write (base);
        number (tree_to_shwi (TREE_OPERAND (t, 1))).number (tree_to_shwi (TREE_OPERAND (t, 2)));
        break;
      case REALPART_EXPR:
      case IMAGPART_EXPR:
      case VIEW_CONVERT_EXPR:
        open_typed (TREE_CODE (t) == REALPART_EXPR ? "realpart"
                    : TREE_CODE (t) == IMAGPART_EXPR ? "imagpart" : "view_convert", type);
        write (base);
        break;
      default:
        return give_up ();
      }
    close ();
  }

  void member (tree t)
  {
    tree field = TREE_OPERAND (t, 1);
    tree record = DECL_CONTEXT (field);
    /* Only the word that stands for a run of bit-fields is outside its record's list.  */
    bool is_listed = DECL_NAME (field) || DECL_CHAIN (field);
    if (!is_listed)
      for (tree each = TYPE_FIELDS (record); each; each = DECL_CHAIN (each))
        is_listed |= each == field;
    if (is_listed && is_member (field))
      {
        open_typed ("field", TYPE_MAIN_VARIANT (record));
        write (TREE_OPERAND (t, 0));
        number (DECL_UID (field));
        if (!has_constant_offset (field))
          write (component_ref_field_offset (t));
      }
    else if (has_constant_offset (field))
      {
        open_typed ("bits", TREE_TYPE (t));
        write (TREE_OPERAND (t, 0));
        number (tree_to_shwi (DECL_SIZE (field))).number (int_bit_position (field));
      }
    else
      return give_up ();
    close ();
  }

#if GCCPLUGIN_VERSION_MAJOR >= 15
  /* `#embed` and long lists of small numbers leave runs of bytes among an array's elements.
     Such an array is written as a string, unless it is mostly gaps or holds an address.  */
  bool raw_array (tree t)
  {
    unsigned i;
    tree index, value;
    size_t raw = 0;
    FOR_EACH_CONSTRUCTOR_ELT (CONSTRUCTOR_ELTS (t), i, index, value)
      if (TREE_CODE (value) == RAW_DATA_CST)
        raw += RAW_DATA_LENGTH (value);
      else if (TREE_CODE (value) != INTEGER_CST)
        return false;
    if (!raw || TREE_CODE (TREE_TYPE (t)) != ARRAY_TYPE
        || int_size_in_bytes (TREE_TYPE (TREE_TYPE (t))) != 1)
      return false;
    std::string data;
    FOR_EACH_CONSTRUCTOR_ELT (CONSTRUCTOR_ELTS (t), i, index, value)
      {
        if (index && (!tree_fits_uhwi_p (index) || tree_to_uhwi (index) < data.size ()
                      || tree_to_uhwi (index) > 2 * (raw + CONSTRUCTOR_NELTS (t))))
          return false;
        if (index)
          data.resize (tree_to_uhwi (index));
        if (TREE_CODE (value) == RAW_DATA_CST)
          data.append (RAW_DATA_POINTER (value), RAW_DATA_LENGTH (value));
        else
          data += (char) TREE_INT_CST_LOW (value);
      }
    open_typed ("string", TREE_TYPE (t)).bytes (data.data (), data.size ()).close ();
    return true;
  }
#endif

  void constructor (tree t)
  {
#if GCCPLUGIN_VERSION_MAJOR >= 15
    if (raw_array (t))
      return;
#endif
    unsigned i;
    tree index, value;
    HOST_WIDE_INT next = 0;
    understood &= !AGGREGATE_TYPE_P (TREE_TYPE (t)) || !TYPE_REVERSE_STORAGE_ORDER (TREE_TYPE (t))
                  || !CONSTRUCTOR_NELTS (t);
    open_typed ("list", TREE_TYPE (t)).open ();
    FOR_EACH_CONSTRUCTOR_ELT (CONSTRUCTOR_ELTS (t), i, index, value)
      {
        HOST_WIDE_INT first = next, last = next;
        if (index && TREE_CODE (index) == FIELD_DECL)
          {
            if (!is_member (index))
              continue;
            first = last = DECL_UID (index);
          }
        else if (index && TREE_CODE (index) == RANGE_EXPR)
          {
            first = TREE_INT_CST_LOW (TREE_OPERAND (index, 0));
            last = TREE_INT_CST_LOW (TREE_OPERAND (index, 1));
          }
        else if (index)
          first = last = TREE_INT_CST_LOW (index);
#if GCCPLUGIN_VERSION_MAJOR >= 15
        if (TREE_CODE (value) == RAW_DATA_CST)
          {
            for (next = first; next < first + RAW_DATA_LENGTH (value); next++)
              {
                open ().number (next).number (1);
                write (build_int_cst (TREE_TYPE (TREE_TYPE (t)),
                                      RAW_DATA_UCHAR_ELT (value, next - first)));
                close ();
              }
            continue;
          }
#endif
        next = last + 1;
        open ().number (first).number (next - first);
        write (value);
        close ();
      }
    close ().close ();
  }

  void expression (tree t)
  {
    switch (TREE_CODE (t))
      {
      case ADDR_EXPR:
        open ("address");
        write (TREE_OPERAND (t, 0));
        close ();
        return;
      case CONSTRUCTOR:
        return constructor (t);
      case COMPOUND_LITERAL_EXPR:
        return write (COMPOUND_LITERAL_EXPR_DECL (t));
      case NON_LVALUE_EXPR:
      case OBJ_TYPE_REF:
        return write (TREE_OPERAND (t, 0));
      default:
        if (!EXPR_P (t) || operator_name (TREE_CODE (t)).empty ())
          return give_up ();
        open_operation (TREE_CODE (t), TREE_TYPE (t));
        for (int i = 0; i < TREE_OPERAND_LENGTH (t); i++)
          write (TREE_OPERAND (t, i));
        close ().close ();
      }
  }
};
