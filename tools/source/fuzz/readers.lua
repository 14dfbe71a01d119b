--- The readers that are fuzzed, each with sound files to start from.
local core = require "lippmann.core"
local lp = require "lippmann"
local mutate = require "fuzz.mutate"
local stl = require "stl"

---@class fuzzing.Reader
---@field ending string of its files' names
---@field samples string[]
---@field read fun(path: string, sample: integer) which also uses what it has read
---@field mutate (fun(bytes: string): string)?

---@type table<string, fun(): fuzzing.Reader>
local readers = {}

---@param path string
---@return string
local function contents_of(path)
    local file <close> = assert(io.open(path, "rb"))
    return file:read "a"
end

function readers.curve()
    local samples = {
        "time (ms),U [kV]\n0,0\n500,0.01\n1500,0.0205\n",
        "sep=;\nRun 7\n\nZeit;Spannung\nms;mV\n--;--\n0;0\n0,5;10\n1,5;20,5\n",
        '\u{FEFF},"t1_ms","VoltageKv"\r\n0,"0","0"\r\n1,"0.5","10"\r\n2,"1.5","20.5"\r\n',
        "% Version: 6.1\n% Time (ms)   Potential (V), Point: 1\n0  0\n500  10\n1500  20.5",
        "\255\254" .. ("t / s\tV\n0\t0\n0,5\t10\n1,5\t20,5\n"):gsub(".", "%0\0"),
    }
    local function read(path, sample)
        return lp.schedules.csv { file = path, hold = sample == 1, sort = sample == 2 }(1)
    end
    return { ending = "csv", samples = samples, read = read }
end

function readers.rows()
    local samples = {
        'Runs of May\nradius,name\n(mm),\n0.5,"a\nb"\n0.7,# 2\n',
        'name;voltage [kV];remarks\n# 1;0,5;"redo; wet"\n1,10;2;\n',
        ",radius,frames\n0,1e-3,TRUE\n1,,false\n",
    }
    local function ignored(name) return name == "remarks" end
    local function read(path) return require "lippmann.data.rows"(path, nil, ignored, { name = "" }) end
    return { ending = "csv", samples = samples, read = read }
end

function readers.stl()
    local box, inner = stl.box({ -1, -1, -1 }, { 1, 1, 1 }), stl.sphere(0.5, 4)
    local both = table.move(inner, 1, #inner, 13, stl.box({ -1, -1, -1 }, { 1, 1, 1 }))
    local samples =
        { stl.binary(box, "solid"), stl.binary(both), stl.text(box) .. stl.text(box), stl.text(both) }
    local function read(path)
        local shape = lp.shapes.mesh {
            file = path,
            unit = 1,
            tolerance = math.random(2) == 1 and 10 ^ math.random(-9, -2) or nil,
        }
        for k = -2, 2 do
            assert(math.abs(shape(0.4 * k, 0.1, 0.3 * k)) < math.huge, "a distance is not finite")
        end
    end
    return { ending = "stl", samples = samples, read = read }
end

function readers.mask()
    local pixels = (("\0"):rep(8) .. ("\255"):rep(8)):rep(16)
    local samples, source =
        { "P5 16 16 255\n" .. pixels, "P5\n# deep\n16 16\n65535\n" .. pixels:gsub(".", "%0%0") },
        lp.output_path "a.pgm"
    assert(io.open(source, "wb")):write(samples[1]):close()
    for ending in ("png jpg bmp gif tga"):gmatch "%S+" do
        local target = lp.output_path("a." .. ending)
        assert(os.execute(("ffmpeg -nostdin -v error -y -i %s %s"):format(source, target)))
        samples[#samples + 1] = contents_of(target)
    end
    local function read(path) return lp.shapes.mask { file = path, from = { 0, 0 }, to = { 1, 1 } }(0.3, 0.6) end
    return { ending = "img", samples = samples, read = read }
end

function readers.layout()
    local drawing = "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 b "
        .. "0 CIRCLE 40 1 0 ENDBLK "
        .. "0 ENDSEC 0 SECTION 2 ENTITIES 0 INSERT 2 b 10 9 70 2 44 3 0 LWPOLYLINE 70 1 10 5 20 0 42 1 10 7 20 0 "
        .. "0 LINE 11 2 0 ARC 10 1 40 1 51 180 0 TEXT 10 1 20 0.5 1 a 0 ELLIPSE 10 20 11 2 40 0.5 "
        .. "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2 10 0 20 5 10 3 20 5 10 0 20 8 10 0 20 5 "
        .. "0 POLYLINE 70 1 0 VERTEX 10 30 0 VERTEX 10 32 0 VERTEX 10 30 20 2 0 SEQEND 0 ENDSEC 0 EOF"
    local samples = {
        contents_of "cases/chip.svg",
        [[<s:svg xmlns:s="s" xmlns:i="i" i:version="0.48"><scale>2</scale>
        <s:g i:label="Device" transform="rotate(9 1 2)">
        <s:path id="a" data-channels="1,2"
        d="m1 6q1-2 2 0t2 0a1 2 3 014 1c0 1 0 3-1 3s-5 0-7-1zm2 1h1v1z"/>
        <s:ellipse cx="20" rx="1mm" ry="2"/><s:polygon points="30,0 32,0 30,2"/></s:g></s:svg>]],
        (drawing:gsub(" ", "\n")),
        '[{"x":0,"y":0,"h":2,"v":2,"e":1,},{"x":2,"y":0,"h":3,"v":2,"e":2},{"x":2,"y":2,"h":2,"v":2,"e":2}]',
    }
    local function read(path)
        for _, pad in pairs(lp.layout({ file = path }).pads) do
            assert(
                pad.area > 0 and math.abs(pad.outline(table.unpack(pad.center))) < math.huge,
                "a pad makes no sense"
            )
        end
    end
    return { ending = "drawing", samples = samples, read = read }
end

function readers.protocol()
    local frame =
        '{"y0":"10","y1":"01","y2":"00","y3":"00","y4":"00","y5":"00","y6":"00","y7":"00","frame":1}'
    local samples = {
        contents_of "cases/chip.csv",
        "time [s];a;b (kV);floating\n0;1;0,05;\n0,5;floating;0;c\n",
        ("[null,%s,%s]"):format(frame, frame),
    }
    local chip = lp.layout { file = "cases/chip.svg", channels = { ["0"] = { "a" }, ["9"] = { "e", "f" } } }
    local function read(path, sample)
        return chip:electrodes {
            protocol = lp.protocol { file = path, voltage = 80, interval = sample == 3 and 1 or nil },
        }
    end
    return { ending = "steps", samples = samples, read = read }
end

---@return table[] cases
---@return string[] files that a release saved of the first ones
local function small_cases()
    local released, cases, files = require "released.2a877a3.cases", {}, {}
    for name in ("solid averaged_ac hysteresis four_lattice"):gmatch "%S+" do
        cases[#cases + 1], files[#files + 1] =
            released[name], ("tests/released/2a877a3/%s.checkpoint"):format(name)
    end
    cases[#cases + 1] = {
        domain = { size = { 1, 1, 1 }, cells = { 8, 8, 8 } },
        drop = { density = 1, viscosity = 0.1, conductivity = 10 },
        ambient = { density = 1, viscosity = 0.1 },
        surface_tension = 1,
        vacuum_permittivity = 1,
        initial = { drop = lp.shapes.sphere { center = { 0.5, 0, 0.5 }, radius = 0.4 } },
        boundaries = {
            bottom = { contact_angle = 80, potential = 0 },
            top = { type = "open", potential = 1 },
        },
        ports = { inlet = { boundary = "left", from = { 0.5, 0.2 }, to = { 0.9, 0.8 }, flow_rate = 0.01 } },
    }
    cases[#cases + 1] = {
        domain = { size = { 1, 2 }, cells = { 32, 64 }, levels = 3 },
        drop = { density = 1, viscosity = 0.1, conductivity = 10 },
        ambient = { density = 1, viscosity = 0.1 },
        surface_tension = 1,
        vacuum_permittivity = 1,
        initial = { drop = lp.shapes.circle { center = { 0, 0 }, radius = 0.25 } },
        boundaries = { bottom = { potential = 0 }, top = { type = "open", potential = 1 } },
    }
    cases[#cases + 1] =
        require("chip").case { electrodes = { b = { potential = 60 }, c = { potential = "floating" } } }
    return cases, files
end

--- A checksum would stop nearly every damaged file, so most get a new one.
---@return boolean
local function is_resealed() return math.random(10) > 1 end

function readers.checkpoint()
    local cases, files = small_cases()
    local samples, case_of = {}, {}
    for k, case in ipairs(cases) do
        local sim <close> = lp.simulation(case)
        sim:step(5)
        sim:save(lp.output_path "state")
        for _, path in ipairs { lp.output_path "state", files[k] } do
            samples[#samples + 1], case_of[#samples + 1] = contents_of(path), case
        end
    end
    local function damage(bytes)
        local body = (math.random(4) == 1 and mutate.any or mutate.words)(bytes:sub(1, -9))
        body = body:sub(1, #body // 8 * 8)
        return body .. (is_resealed() and ("<I8"):pack(core.checksum(body)) or bytes:sub(-8))
    end
    local function read(path, sample)
        local sim <close> = lp.simulation(case_of[sample])
        sim:load(path)
        sim:step(2)
        return sim:measure(), sim:drops()
    end
    return { ending = "checkpoint", samples = samples, read = read, mutate = damage }
end

function readers.vtk()
    local samples = { contents_of "tests/released/2a877a3/fields_00000.vti" }
    for _, case in ipairs((small_cases())) do
        local sim <close> = lp.simulation(case)
        samples[#samples + 1] = contents_of(sim:vtk())
    end
    local function damage(bytes)
        local before, state, after = bytes:match '^(.- checksum=")%d+">([^<]*)(.*)$'
        if math.random(2) == 1 or not is_resealed() then
            return mutate.any(bytes)
        end
        state = mutate.any(state)
        return ('%s%d">%s%s'):format(
            before,
            core.checksum(require("lippmann.base.text").from_xml(state)),
            state,
            after
        )
    end
    local function read(path)
        local snapshot = lp.read_fields(path)[1]
        snapshot:frame { file = "frame.png", field = "phase", width = 64 }
        return snapshot:time(), snapshot:measure(), snapshot:field "phase"
    end
    return { ending = "vti", samples = samples, read = read, mutate = damage }
end

return readers
