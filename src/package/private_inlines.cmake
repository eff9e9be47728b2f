# cmake -DARCHIVE=... -DNM=... -DOBJCOPY=... -P private_inlines.cmake
#
# The linker keeps one copy of each inline function and template instance, and prefers the host's. Under -ffast-math
# the host's std::isfinite is always true. So the archive's copies get names of their own.

execute_process(COMMAND ${NM} --defined-only ${ARCHIVE} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
# W marks a weak function, and n the name of the section group that holds the variants of a constructor or destructor.
string(REGEX MATCHALL " [Wn] _Z[^\n]+" renamings "${symbols}")
list(TRANSFORM renamings REPLACE "^ . (.+)" "\\1 \\1.ellcone\n")
list(REMOVE_DUPLICATES renamings)
file(WRITE ${ARCHIVE}.names ${renamings})
execute_process(COMMAND ${OBJCOPY} --redefine-syms=${ARCHIVE}.names ${ARCHIVE} COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE ${ARCHIVE}.names)
