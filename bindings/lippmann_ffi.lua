--- For LuaJIT: the engine's C functions and types, declared by its own header. The build fills in the
--- two paths, which lead from this file.
local ffi = require "ffi"

local here = debug.getinfo(1, "S").source:match "^@(.*/)" or "./"
local header = assert(io.open(here .. "@header_folder@/lippmann.h"))
ffi.cdef(header:read "*a")
header:close()

return ffi.load(here .. "@library_folder@/@CMAKE_SHARED_LIBRARY_PREFIX@lippmann@CMAKE_SHARED_LIBRARY_SUFFIX@")
