/* A JSON writer that places the commas itself.  ../decode/unit.ts describes what is written.  */

class writer
{
public:
  std::string text;

  writer &open () { comma (); text += '['; return *this; }
  writer &open (const char *tag) { return open ().string (tag); }
  writer &close () { text += ']'; return *this; }
  writer &null () { return raw ("null"); }
  writer &raw (const std::string &json) { comma (); text += json; return *this; }
  writer &list (const writer &items) { return open ().raw (items.text).close (); }

  writer &number (HOST_WIDE_INT value)
  {
    char digits[24], *first = digits + sizeof digits;
    unsigned HOST_WIDE_INT rest = absu_hwi (value);
    do
      *--first = '0' + rest % 10;
    while (rest /= 10);
    if (value < 0)
      *--first = '-';
    comma ();
    text.append (first, digits + sizeof digits - first);
    return *this;
  }

  /* A number where JavaScript holds it exactly, and else its digits.  */
  writer &integer (const wide_int &value, signop sign)
  {
    if (wi::min_precision (value, sign) <= 52)
      return number (sign == SIGNED ? value.to_shwi () : value.to_uhwi ());
    std::vector<char> digits (value.get_precision () / 4 + 64);
    print_hex (value, digits.data ());
    return string (digits.data ());
  }

  /* Text, which is taken to be UTF-8.  */
  writer &string (const std::string &value) { return quote (value.data (), value.size (), false); }

  /* Data, as one character for each byte.  */
  writer &bytes (const char *data, size_t length) { return quote (data, length, true); }

private:
  void comma ()
  {
    if (!text.empty () && text.back () != '[')
      text += ',';
  }

  writer &quote (const char *data, size_t length, bool escape_high)
  {
    comma ();
    text += '"';
    for (size_t i = 0; i < length; i++)
      {
        unsigned char c = data[i];
        if (c >= 0x20 && c != '"' && c != '\\' && (c < 0x80 || !escape_high))
          text += c;
        else
          {
            text += "\\u00";
            text += "0123456789abcdef"[c >> 4];
            text += "0123456789abcdef"[c & 15];
          }
      }
    text += '"';
    return *this;
  }
};

/* The name of a declaration, or what dumps call one that has none.  */
static std::string
name_of (tree decl)
{
  if (DECL_NAME (decl))
    return IDENTIFIER_POINTER (DECL_NAME (decl));
  if (TREE_CODE (decl) == RESULT_DECL)
    return "<retval>";
  if (TREE_CODE (decl) == DEBUG_EXPR_DECL)
    return "D#" + std::to_string (DEBUG_TEMP_UID (decl));
  return "D." + std::to_string (DECL_UID (decl));
}
