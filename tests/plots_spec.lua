local lp = require "lippmann"
local support = require "support"

support.use_folders(before_each, after_each)

-- The gnuplot script of a plot, and the picture.
local function plot(options)
    options.file = options.file or "p.svg"
    local path = lp.plot(options)
    return support.read(support.out .. "/p.gnuplot"), support.read(path)
end

local function holds(text, ...)
    for _, fragment in ipairs { ... } do
        assert.matches(fragment, text, 1, true)
    end
end

describe("a plot", function()
    local run, measured
    before_each(function()
        run = support.write("run.csv", "time,contact_radius,potential_bottom\n0,0.0004,90\n0.004,0.0016,0\n")
        measured = support.write("measured.csv", "t (ms),R (um)\n1,500\n2,1200\n")
    end)

    it("lays data in any unit over a run, and keeps the scale under a label", function()
        local curves = { { data = run, x = "time", y = "contact_radius" }, { data = measured } }
        holds(
            plot { curves = curves, y_label = "Radius", si = true },
            '"Radius (mm)"',
            "\n4 1.6\n",
            "\n2 1.2\n"
        )
        holds(plot { curves = curves, y_label = "Radius (µm)", si = true }, "\n4 1600\n", "\n2 1200\n")
        support.refuses("gives the unit V", plot, { curves = curves, y_label = "U (V)", si = true })
    end)

    it("gives a second unit its own axis", function()
        local script =
            plot { data = run, x = "time", y = { "contact_radius", "potential_bottom" }, si = true }
        assert.matches('y2label "[^"]*%(V%)".*axes x1y2', script)
    end)

    it("takes ranges, scales and subscripts", function()
        local options =
            { data = measured, y = 2, y_scale = 5e-4, y_label = "R_{c} / r", x_range = { 0, 3e-3 } }
        holds(plot(options), "xrange [0:3]", "\n2 2.4\n", '"R_{c} / r" enhanced')
    end)

    it("repeats no tick's label, however little the values change", function()
        local script = plot { curves = { { points = { { 0, 1 }, { 1, 1 + 3e-7 } } } } }
        local seen, count = {}, 0
        for label in script:match("set ytics (%b())"):gmatch '"(.-)"' do
            assert.is_nil(seen[label])
            seen[label], count = true, count + 1
        end
        assert.is_true(count > 2)
    end)

    it("has its size in millimetres, as SVG and as PDF", function()
        holds(select(2, plot { data = measured, y = 2 }), 'width="89mm"')
        assert.matches("^%%PDF", (select(2, plot { data = measured, y = 2, file = "p.pdf" })))
    end)
end)

describe("a frame's colour scale", function()
    local function rotating()
        return support.fluid { initial = { velocity = function(x, y) return 0.5 - y, x - 0.5 end } }
    end

    it(
        "shows the vorticity",
        function() support.within_percent(2, 2, rotating():sample("vorticity", 0.5, 0.5)) end
    )

    it("shows a field of the user's own, on a logarithmic scale", function()
        local field = { name = "n", of = {}, value = function(x) return 10 ^ (4 * x) end }
        local options =
            { field = field, log = true, range = { 1, 1e4 }, colormap = "gray", bare = true, width = 100 }
        local picture = support.picture(rotating():frame(options))
        -- Half the lightness of white is a grey of 119.
        assert.near(119, picture(50, 50), 20)
    end)

    it("has one bar for the panels that share it, under the user's label", function()
        local moment = rotating():snapshot()
        local options = { file = "s.svg", strip = { moment, moment, moment, moment }, columns = 2 }
        options.field, options.label = "speed", "Quickness"
        assert.equal(1, select(2, support.read(lp.frame(options)):gsub("Quickness", "")))
    end)

    it("is not widened by one frame of many", function()
        local sim, range = rotating(), nil
        for k = 1, 24 do
            local field = { name = "n", of = {}, value = function(x) return (k == 9 and 50 or 1) * x end }
            range = select(2, sim:frame { field = field, width = 32 })
        end
        assert.near(1, range[2], 0.25)
    end)
end)

describe("a frame's file", function()
    it("may be a JPEG or a PDF", function()
        local sim = support.drop()
        local png, jpeg = sim:frame { file = "a.png", width = 200 }, sim:frame { file = "a.jpg", width = 200 }
        assert.matches("^\255\216", support.read(jpeg))
        assert.near(support.picture(png)(100, 100), support.picture(jpeg)(100, 100), 4)
        assert.matches("^%%PDF", support.read(sim:frame { file = "a.pdf" }))
    end)

    it("takes a font by its family, and refuses a damaged one", function()
        local sim = support.drop()
        holds(support.read(sim:frame { file = "a.svg", font = "DejaVu Serif" }), "DejaVu Serif")
        local font = support.read(select(2, support.shell "fc-match -f %%{file} 'DejaVu Sans'"))
        local damaged = support.write("bad.ttf", font:sub(1, 20000) .. ("\255"):rep(#font - 20000))
        support.refuses("bad.ttf", sim.frame, sim, { font = damaged })
    end)
end)
