/* The table of types.  It is keyed by uid, since GCC may free a tree between two functions.  */

static writer type_table;
static std::map<unsigned, int> type_indexes;
static std::vector<tree> pending_types;

static int
type_index (tree type)
{
  auto entry = type_indexes.insert ({ TYPE_UID (type), (int) type_indexes.size () });
  if (entry.second)
    pending_types.push_back (type);
  return entry.first->second;
}

/* 0 where it varies or is unknown.  */
static HOST_WIDE_INT
size_in_bytes_or_zero (tree type)
{
  return MAX (int_size_in_bytes (type), 0);
}

static std::string
tag_of (tree type)
{
  tree name = TYPE_NAME (TYPE_MAIN_VARIANT (type));
  if (name && TREE_CODE (name) == TYPE_DECL)
    name = DECL_NAME (name);
  return name ? IDENTIFIER_POINTER (name) : "";
}

/* Null for a format that the IR lacks, such as the decimal ones.  */
static const char *
float_format (tree type)
{
  const real_format *format = REAL_MODE_FORMAT (TYPE_MODE (type));
  if (format->b != 2 || !format->has_inf)
    return NULL;
  switch (format->p)
    {
    case 11: return "binary16";
    case 24: return "binary32";
    case 53: return "binary64";
    case 64: return "x87";
    case 113: return "binary128";
    default: return NULL;
    }
}

/* Padding such as `int : 0` is no member.  */
static bool
is_member (tree field)
{
  return TREE_CODE (field) == FIELD_DECL && (DECL_NAME (field) || !DECL_BIT_FIELD_TYPE (field));
}

static bool
has_constant_offset (tree field)
{
  return TREE_CODE (DECL_FIELD_OFFSET (field)) == INTEGER_CST;
}

static bool
is_nonstring (tree decl)
{
  return lookup_attribute ("nonstring", DECL_ATTRIBUTES (decl));
}

static void
write_fields (writer &out, tree record)
{
  out.open ();
  for (tree field = TYPE_FIELDS (record); field; field = DECL_CHAIN (field))
    if (is_member (field))
      {
        out.open ().number (DECL_UID (field)).string (name_of (field));
        out.number (type_index (TREE_TYPE (field)));
        out.number (has_constant_offset (field) ? int_bit_position (field)
                                                : tree_to_shwi (DECL_FIELD_BIT_OFFSET (field)));
        out.number (is_nonstring (field));
        if (tree declared = DECL_BIT_FIELD_TYPE (field))
          {
            out.number (tree_to_shwi (DECL_SIZE (field))).number (type_index (declared));
            out.number (TREE_THIS_VOLATILE (field));
          }
        out.close ();
      }
  out.close ();
}

static void
write_length (writer &out, tree array)
{
  tree domain = TYPE_DOMAIN (array);
  tree last = domain ? TYPE_MAX_VALUE (domain) : NULL_TREE;
  if (last && TREE_CODE (last) == INTEGER_CST && TREE_CODE (TYPE_MIN_VALUE (domain)) == INTEGER_CST)
    out.number (wi::sext (wi::to_offset (last) - wi::to_offset (TYPE_MIN_VALUE (domain)) + 1,
                          TYPE_PRECISION (sizetype)).to_shwi ());
  else if (!last && TYPE_SIZE (array) && integer_zerop (TYPE_SIZE (array)))
    out.number (0);
  else
    out.null ();
}

static void
write_shape (writer &out, tree type)
{
  tree plain = TYPE_MAIN_VARIANT (type);
  HOST_WIDE_INT size = size_in_bytes_or_zero (type);
  switch (TREE_CODE (type))
    {
    case VOID_TYPE:
      out.open ("void");
      break;
    case INTEGER_TYPE:
    case ENUMERAL_TYPE:
    case BOOLEAN_TYPE:
      out.open ("integer").number (TYPE_PRECISION (type)).number (!TYPE_UNSIGNED (type));
      out.string (TREE_CODE (type) == INTEGER_TYPE ? "plain"
                  : TREE_CODE (type) == BOOLEAN_TYPE ? "bool" : "enum");
      out.string (tag_of (type)).number (size).number (min_align_of_type (plain));
      break;
#if GCCPLUGIN_VERSION_MAJOR >= 14
    case BITINT_TYPE:
      out.open ("integer").number (TYPE_PRECISION (type)).number (!TYPE_UNSIGNED (type));
      out.string ("plain").string ((TYPE_UNSIGNED (type) ? "unsigned _BitInt(" : "_BitInt(")
                                   + std::to_string (TYPE_PRECISION (type)) + ")");
      out.number (size).number (min_align_of_type (plain));
      break;
#endif
    case NULLPTR_TYPE:
      out.open ("pointer").number (type_index (void_type_node)).number (0);
      break;
    case REAL_TYPE:
      if (const char *format = float_format (type))
        out.open ("float").string (format).string (tag_of (type)).number (size)
          .number (min_align_of_type (plain));
      else
        out.open ("unknown").string (tag_of (type));
      break;
    case POINTER_TYPE:
    case REFERENCE_TYPE:
      out.open ("pointer").number (type_index (TREE_TYPE (type)));
      out.number (TYPE_REF_CAN_ALIAS_ALL (type));
      break;
    case ARRAY_TYPE:
      out.open ("array").number (type_index (TREE_TYPE (type)));
      write_length (out, type);
      break;
    case VECTOR_TYPE:
      out.open ("vector").number (type_index (TREE_TYPE (type)));
      out.number (constant_lower_bound (TYPE_VECTOR_SUBPARTS (type)));
      break;
    case COMPLEX_TYPE:
      out.open ("complex").number (type_index (TREE_TYPE (type)));
      break;
    case RECORD_TYPE:
    case UNION_TYPE:
      if (type != plain)
        out.open ("variant").number (type_index (plain));
      else
        {
          out.open (TREE_CODE (type) == UNION_TYPE ? "union" : "struct").string (tag_of (type));
          out.number (size).number (TYPE_ALIGN_UNIT (type));
          if (COMPLETE_TYPE_P (type))
            write_fields (out, type);
        }
      break;
    case FUNCTION_TYPE:
    case METHOD_TYPE:
      out.open ("function").number (type_index (TREE_TYPE (type))).open ();
      for (tree list = TYPE_ARG_TYPES (type); list && !VOID_TYPE_P (TREE_VALUE (list));
           list = TREE_CHAIN (list))
        out.number (type_index (TREE_VALUE (list)));
      out.close ().number (stdarg_p (type)).number (prototype_p (type));
      break;
    default:
      out.open ("unknown").string (get_tree_code_name (TREE_CODE (type)));
    }
  out.close ();
}

static void
write_type (writer &out, tree type)
{
  out.open ();
  write_shape (out, type);
  bool may_alias = lookup_attribute ("may_alias", TYPE_ATTRIBUTES (type));
  out.number (TYPE_READONLY (type) | TYPE_VOLATILE (type) << 1 | TYPE_RESTRICT (type) << 2
              | may_alias << 3);
  tree name = TYPE_NAME (type);
  bool is_typedef = name && TREE_CODE (name) == TYPE_DECL && DECL_ORIGINAL_TYPE (name);
  out.string (is_typedef && DECL_NAME (name) ? name_of (name) : "");
  out.number (TYPE_USER_ALIGN (type) ? TYPE_ALIGN_UNIT (type) : 0).close ();
}

/* Must run before GCC next collects garbage.  */
static void
flush_types ()
{
  for (size_t i = 0; i < pending_types.size (); i++)
    write_type (type_table, pending_types[i]);
  pending_types.clear ();
}
