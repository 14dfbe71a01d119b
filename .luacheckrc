std = "lua54"
max_line_length = 120
files["tests"] = { std = "+busted" }
files["tests/luajit_header.lua"] = { std = "luajit" }
