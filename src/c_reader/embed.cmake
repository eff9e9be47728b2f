# Writes OUTPUT, which defines built_in_headers() with the files of the lists COMMON and LIBRARY.
set(rows "")
foreach(group common library)
  string(TOUPPER ${group} list)
  foreach(path IN LISTS ${list})
    file(READ ${path} text)
    cmake_path(GET path FILENAME name)
    string(APPEND rows "      {${group}_headers, \"${name}\", R\"header(${text})header\"},\n")
  endforeach()
endforeach()
file(WRITE ${OUTPUT} "#include \"c_reader/headers.hpp\"

std::span<const ellcone::c::reader::Header> ellcone::c::reader::built_in_headers() {
  static constexpr Header headers[] = {
${rows}  };
  return headers;
}
")
