std = "lua54"
max_line_length = 120
files["tests"] = { std = "+busted" }
files["**/*_ffi.lua"] = { std = "luajit" }
