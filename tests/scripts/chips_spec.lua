-- Layouts and protocols, from the files that other programs save.
local chip = require "chip"
local lp = require "lippmann"
local support = require "support"

support.use_folders(before_each, after_each)

local within_percent, refuses = support.within_percent, support.refuses
local MM = 'width="20mm" height="10mm" viewBox="0 0 20 10"'

local function svg(body, head)
    return ('<svg xmlns="http://www.w3.org/2000/svg" %s>\n%s</svg>'):format(head or MM, body)
end
local function layout(contents, options)
    return lp.layout(support.merged({ file = support.write("chip", contents) }, options))
end

-- From groups such as "0 LINE 10 0 20 0".
local function dxf(entities, units, blocks)
    local header = units and "0 SECTION 2 HEADER 9 $INSUNITS 70 " .. units .. " 0 ENDSEC " or ""
    local words = ("%s0 SECTION 2 BLOCKS %s 0 ENDSEC 0 SECTION 2 ENTITIES %s 0 ENDSEC 0 EOF"):format(
        header,
        blocks or "",
        entities
    )
    return (words:gsub("%s+", "\r\n"))
end
local function square(x, y, size)
    return ("0 LWPOLYLINE 70 1 10 %g 20 %g 10 %g 20 %g 10 %g 20 %g 10 %g 20 %g "):format(
        x,
        y,
        x + size,
        y,
        x + size,
        y + size,
        x,
        y + size
    )
end

-- In millimetres.
local function has(pad, area, x, z)
    within_percent(0.1, area * 1e-6, pad.area)
    assert.near(x * 1e-3, pad.center[1], 1e-6)
    assert.near(z * 1e-3, pad.center[2], 1e-6)
end

local ROW = svg [[<rect id="a" x="0.5" y="1" width="2" height="2" data-channels="7"/>
<rect id="b" x="2.5" y="1" width="2" height="2" data-channels="8"/>
<rect id="c" x="4.5" y="1" width="2" height="2" data-channels="7"/>]]

describe("a layout in SVG", function()
    it("has the areas and centres of its shapes", function()
        local pads = layout(svg [[
            <rect id="rect" x="1" y="1" width="2" height="1" rx="0.5"/>
            <g transform="translate(6,2) scale(2 1)"><circle id="circle" r="1" transform="rotate(30)"/></g>
            <path id="arcs" d="M10 1a1 1 0 011 1A1,1 0 1 1 10,1z"/>
            <path id="half" d="M13 2 a1 1 0 0 0 2 0 Z"/>
            <path id="parabola" d="m1 6q1-2 2 0z"/>
            <path id="cubic" d="M4 6C4 4 6 4 6 6S4 8 4 6"/>
            <path id="ring" d="M8 5h3v3h-3zm1 1v1h1V6z"/>
            <path id="filled" d="M12 5h3v3h-3zm1 1h1v1h-1z"/>
            <polygon id="triangle" points="16,5 19,5 16,8" transform="matrix(1 0 0 1 0 1e0)"/>
            <defs><rect id="unit" width="3.7795276" height="1mm"/></defs>
            <use id="copy" href="#unit" x="0" y="20" transform="scale(.5)"/>
            <text>A note</text>]]).pads
        has(pads.rect, 1 + math.pi / 4, 2, 1.5)
        has(pads.circle, 2 * math.pi, 6, 2)
        has(pads.arcs, math.pi, 10, 2)
        has(pads.half, math.pi / 2, 14, 2 + 4 / (3 * math.pi))
        has(pads.parabola, 4 / 3, 2, 5.6)
        within_percent(0.3, 4.8e-6, pads.cubic.area)
        has(pads.ring, 8, 9.5, 6.5)
        has(pads.filled, 9, 13.5, 6.5)
        has(pads.triangle, 4.5, 17, 7)
        has(pads.copy, 1.88976 ^ 2, 0.94488, 10.94488)
        assert.is_true(pads.ring.outline(9.5e-3, 6.5e-3) > 0 and pads.ring.outline(8.5e-3, 6.5e-3) < 0)
    end)

    it(
        "takes its unit from the page, from Inkscape's version, from MicroDrop's scale or from the user",
        function()
            local body, inkscape = '<rect id="a" width="90" height="90"/>', 'xmlns:i="i" i:version="%s"'
            local function side(...) return math.sqrt(layout(...).pads.a.area) end
            within_percent(1e-6, 0.0254, side(svg(body, inkscape:format "0.48.2")))
            within_percent(1e-6, 0.0254 * 90 / 96, side(svg(body, inkscape:format "0.92.4")))
            within_percent(
                1e-6,
                0.0254 * 90 / 72,
                side(svg(body, 'width="100pt" height="100pt" viewBox="0 0 100 100"'))
            )
            within_percent(
                1e-6,
                0.045,
                side(svg("<metadata><scale>0.25</scale></metadata>" .. body, inkscape:format "1.0"))
            )
            within_percent(1e-6, 90e-6, side(svg(body, 'width="100px"'), { unit = "um" }))
            refuses("no drawing has", side, svg(body, 'width="1mm" viewBox="0 0 1e308 1"'))
            refuses("no unit", side, svg(body, 'width="100px" height="100"'))
        end
    )

    it("names the pads of a group's copies apart", function()
        local found = layout(svg [[<g id="g"><circle id="a" r="1"/><circle id="b" cx="3" r="1"/></g>
            <use id="lower" href="#g" y="3"/>]])
        assert.same({ "a", "b", "lower/a", "lower/b" }, found.names)
    end)

    it("keeps to MicroDrop's layer, whatever its prefixes and its encoding", function()
        local drawing = [[<n:svg xmlns:n="s" xmlns:k="i" width="9mm" viewBox="0 0 9 9">
            <n:g k:label="Connections"><n:line x2="3"/></n:g>
            <n:g k:label="Device"><n:path id="a" data-channels="3,4" d="M0 0H2V1H0V0"/></n:g></n:svg>]]
        for _, saved in ipairs {
            drawing,
            "\u{FEFF}" .. drawing:gsub("\n", "\r\n"),
            "\255\254" .. drawing:gsub(".", "%0\0"),
        } do
            local found = layout(saved)
            assert.same({ { "a" }, { "3", "4" } }, { found.names, found.pads.a.channels })
            has(found.pads.a, 2, 1, 0.5)
        end
        refuses('did you mean "Device"', layout, drawing, { layer = "device" })
    end)

    it("is refused, with the line, if it makes no pads", function()
        local first = '<rect id="a" width="2" height="2"/>\n'
        refuses('chip:3: the outline "b" is open', layout, svg(first .. '<path id="b" d="M5 5h1v1"/>'))
        refuses(
            'chip:3: two pads overlap: "b" and "a"',
            layout,
            svg(first .. '<circle id="b" cx="2" cy="1" r="0.5"/>')
        )
        refuses('chip:3: "b" crosses itself', layout, svg(first .. '<path id="b" d="M5 5l2 2V5L4 8z"/>'))
        refuses(
            'chip:3: two pads have the name "a"',
            layout,
            svg(first .. '<rect id="a" x="3" width="1" height="1"/>')
        )
        refuses('chip:2: the path cannot be read from "L1', layout, svg '<path d="M0 0L1"/>')
        refuses("chip:2: its transform", layout, svg '<g transform="twist(3)"/>')
        refuses("chip:2: the file is not valid XML", layout, svg "<g>")
        refuses("no pads", layout, svg "")
    end)

    it("expands no entity, opens no other file, and ends quickly past its limits", function()
        local other = support.write("other.svg", ROW)
        refuses("entities", layout, '<!DOCTYPE svg [<!ENTITY a "b">]>' .. svg "&a;")
        refuses("entities", layout, ('<!DOCTYPE svg [<!ENTITY a SYSTEM "%s">]>'):format(other) .. svg "&a;")
        assert.equal(3, #layout('<!DOCTYPE svg SYSTEM "missing.dtd">' .. ROW).names)
        refuses("no other is opened", layout, svg(('<use href="%s#a"/>'):format(other)))
        refuses("64 deep", layout, svg(("<g>"):rep(100) .. ("</g>"):rep(100)))
        refuses("refer to themselves", layout, svg '<g id="a"><use href="#a"/></g>')
        local copies = '<g id="g0"/>'
        for k = 1, 12 do
            copies = copies .. ('<g id="g%d">%s</g>'):format(k, ('<use href="#g%d"/>'):format(k - 1):rep(10))
        end
        refuses("more than 100000 shapes", layout, svg(copies))
        refuses("more than 100000 elements", layout, svg(("<g/>"):rep(100000)))
        refuses("larger than 16 MiB", layout, svg((" "):rep(1 << 24)))
    end)
end)

describe("a layout in DXF", function()
    it("chains loose lines and arcs, and is seen as drawn", function()
        local found = layout(
            dxf(
                "0 LINE 10 0 20 0 11 0 21 2  0 LINE 10 2 20 0 11 0 21 0  0 LINE 10 0 20 2 11 2 21 2 "
                    .. "0 ARC 10 2 20 1 40 1 50 270 51 90  0 TEXT 10 1 20 1 1 inlet "
                    .. "0 LWPOLYLINE 70 1 10 5 20 0 42 1 10 7 20 0  0 CIRCLE 10 -10 20 0 40 1 230 -1 "
                    .. "0 POLYLINE 70 1 0 VERTEX 10 12 20 0 0 VERTEX 10 15 20 0 0 VERTEX 10 12 20 3 0 SEQEND "
                    .. "0 ELLIPSE 10 20 20 5 11 0 21 2 40 0.5",
                4
            )
        )
        local pads = found.pads
        has(pads.inlet, 4 + math.pi / 2, (4 + math.pi + 2 / 3) / (4 + math.pi / 2), -1)
        has(pads.pad1, math.pi / 2, 6, 4 / (3 * math.pi))
        has(pads.pad2, math.pi, 10, 0)
        has(pads.pad3, 4.5, 13, -1)
        has(pads.pad4, 2 * math.pi, 20, -5)
    end)

    it("places blocks, in arrays too, and keeps to a layer", function()
        local drawing = dxf(
            "0 INSERT 8 pads 2 pad 10 10 20 0 41 2 70 3 44 5  0 LINE 8 wires 11 9",
            13,
            "0 BLOCK 2 pad " .. square(0, 0, 2) .. "0 ENDBLK"
        )
        local found = layout(drawing, { layer = "pads" })
        assert.equal(3, #found.names)
        has(found.pads.pad3, 8e-6, 0.022, -0.001)
        refuses("is open", layout, drawing)
    end)

    it("is refused with no unit, as a board with holes, or cut short", function()
        refuses("no unit", layout, dxf(square(0, 0, 1)))
        has(layout(dxf(square(0, 0, 1)), { unit = "mm" }).pads.pad1, 1, 0.5, -0.5)
        refuses("board's outline", layout, dxf(square(0, 0, 9) .. square(1, 1, 1) .. square(5, 5, 1)))
        refuses("cut short", layout, dxf(square(0, 0, 1), 4):sub(1, -8))
        refuses("binary DXF", layout, "AutoCAD Binary DXF\r\n\26\0")
    end)
end)

describe("an OpenDrop's files", function()
    it("give pads by number, and frames that switch them", function()
        local entry = '{"x": %d, "y": %d, "h": 2, "v": 2, "e": %d,\n}'
        local found = layout(
            "["
                .. table.concat({ entry:format(0, 0, 9), entry:format(2, 0, 2), entry:format(2, 2, 2) }, ",")
                .. "]"
        )
        has(found.pads[9], 2.75 ^ 2, 1.375, 1.375)
        has(found.pads["2"], 2 * 2.75 ^ 2, 4.125, 2.75)
        local function frame(y, row)
            local rows = {}
            for k = 0, 7 do
                rows[k + 1] = ('"y%d": "%s"'):format(k, k == y and row or "00")
            end
            return "{" .. table.concat(rows, ",") .. "}"
        end
        local file = support.write("steps.json", "[null," .. frame(1, "01") .. "," .. frame(2, "10") .. "]")
        local pads = found:electrodes { protocol = lp.protocol { file = file, voltage = 200, interval = 1 } }
        assert.same({ 200, 0, 0, 200 }, {
            pads["9"].potential(0.5),
            pads["9"].potential(1.5),
            pads["2"].potential(0.5),
            pads["2"].potential(9),
        })
        refuses("give interval", lp.protocol, { file = file, voltage = 200 })
        refuses("give voltage", lp.protocol, { file = file, interval = 1 })
    end)
end)

describe("a protocol", function()
    local function from_csv(contents, options)
        return lp.protocol(support.merged({ file = support.write("steps.csv", contents) }, options))
    end
    local function volts(protocol)
        local pads, list = layout(ROW):electrodes { protocol = protocol }, {}
        for _, time in ipairs { 0.01, 0.11, 0.36 } do
            for _, name in ipairs { "a", "b", "c" } do
                list[#list + 1] = ("%g"):format(pads[name].potential(time))
            end
        end
        return table.concat(list, " ")
    end

    it("means the same in each of its forms, and switches all the pads of a channel", function()
        for _, protocol in ipairs {
            lp.protocol {
                voltage = 80,
                interval = 0.1,
                { "a" },
                { 8, duration = 0.25 },
                { "b", 7, voltage = 60 },
            },
            lp.protocol {
                { "c", voltage = 80 },
                { "b", time = 0.1, voltage = 80 },
                { "a", "b", time = 0.35, voltage = 60 },
            },
            from_csv("Run 7\nOf May\n\ntime (ms),a,b\n0,1,0\n100,0,1\n350,60 V,60\n", { voltage = 80 }),
            from_csv '\u{FEFF}Duration [s];Voltage (kV);Live\r\n0,1;0,08;a\r\n0,25;0,08;8\r\n1;0,06;"b; 7"\r\n',
            from_csv(
                "\255\254"
                    .. ("# Mixing\nt\t7 (V)\tb (V)\n0\t80\t\n0.1\t\t80\n0.35\t60\t60"):gsub(".", "%0\0")
            ),
        } do
            assert.equal("80 0 80 0 80 0 60 60 60", volts(protocol))
        end
    end)

    it("is refused, with the line, where it is unclear", function()
        refuses(
            'steps.csv:3: the layout has no pad or channel "d"',
            volts,
            from_csv("time,live\n0,a\n1,d\n", { voltage = 1 })
        )
        refuses(
            'step 2 of the protocol: the layout has no pad or channel "9"',
            volts,
            lp.protocol { voltage = 1, interval = 1, {}, { 9 } }
        )
        refuses("two different states", volts, from_csv("time,a,c\n0,1,0\n", { voltage = 1 }))
        refuses("joins several pads", volts, lp.protocol { { floating = { "a" } } })
        refuses("steps.csv:3: times must", from_csv, "time,a\n1,0\n1,0\n")
        refuses(
            'steps.csv:2: a needs 1, 0, floating or a voltage, not "maybe"',
            from_csv,
            "time,a\n0,maybe\n"
        )
        refuses("must be in s", from_csv, "time (ticks),a\n0,0\n")
        refuses("part a list of pads by spaces", from_csv, "time,live\n0,a,b\n")
        refuses("interval would have no effect", from_csv, "duration,a\n1,0\n", { interval = 1 })
        refuses("steps.csv:3: an empty line", from_csv, "live\np1\n\np2\n")
        refuses("pickle", from_csv, "\128\2c__main__\n")
    end)

    it("lets a pad float and connects it again, across a checkpoint too", function()
        local steps = lp.protocol { voltage = 60, interval = 2e-3, { "b" }, { floating = { "b" } }, { "b" } }
        local function simulation()
            local case = chip.case()
            case.electrodes = layout(ROW):electrodes { protocol = steps }
            return lp.simulation(case)
        end
        local sim, other = simulation(), simulation()
        sim:series { interval = 1e-3 }
        sim:run { duration = 3e-3 }
        assert.is_true(sim:electrode("b").floats and sim:electrode("b").potential < 59)
        sim:save(support.folder .. "/state")
        other:load(support.folder .. "/state")
        sim:step(100)
        other:step(100)
        assert.same({ 60, false }, { other:electrode("b").potential, other:electrode("b").floats })
        assert.same(sim:field "phase", other:field "phase")
        assert.is_true(support.points(support.out .. "/series.csv", "time", "potential_b")[4][2] < 59)
    end)
end)

describe("a cropped layout", function()
    it("takes the whole chip's protocol, and serves three dimensions", function()
        local whole = layout(ROW)
        assert.same({ "b", "c" }, whole:crop({ from = { 3e-3, 0 }, to = { 5e-3, 2e-3 } }).names)
        local part, charges = whole:crop { "b" }, {}
        for k, geometry in ipairs { "gap", "3d" } do
            local sim = lp.simulation {
                domain = part:domain { gap = 0.5e-3, spacing = 0.125e-3, geometry = geometry },
                ambient = lp.fluids.air,
                electrodes = part:electrodes { protocol = lp.protocol { voltage = 10, { "a", "b" } } },
                boundaries = { top = { potential = 0 } },
            }
            charges[k] = sim:electrode("b").charge
            within_percent(0.1, 10 * chip.EPS * 4e-6 / 0.5e-3, charges[k])
        end
        refuses('did you mean "b"', whole.crop, whole, { "B" })
    end)
end)
