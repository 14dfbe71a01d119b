local lp = require "lippmann"
local runner = require "runner"
local support = require "support"

local folder
setup(function() folder = runner.new_folder() end)
teardown(function() runner.remove_folder(folder) end)

local function write(name, contents)
    local file <close> = assert(io.open(folder .. "/" .. name, "wb"))
    file:write(contents)
    return folder .. "/" .. name
end

describe("a CSV file", function()
    local function read(contents, options)
        return lp.schedules.csv(support.merged({ file = write("v.csv", contents) }, options))
    end

    for name, contents in pairs {
        plain = "0,0\n0.5,10\n1.5,20.5",
        ["with a byte-order mark and CRLF"] = "\u{FEFF}t,V\r\n0,0\r\n0.5,10\r\n1.5,20.5\r\n",
        ["in UTF-16 with tabs"] = "\255\254" .. ("t\tV\n0\t0\n0,5\t10\n1,5\t20,5\n"):gsub(".", "%0\0"),
        ["with semicolons and decimal commas"] = "sep=;\nZeit;Spannung\n0;0\n0,5;10\n1,5;20,5\n",
        ["with titles"] = "Run 7; A\nInterval,0.5\n,,\n\nt,V\n0,0,\n\n0.5,10,\n1.5E+00,2.05e1,\n,,\n",
        quoted = '"t","V"\n"0","0"\n"0,5","10"\n"1,5","20,5"\n',
        ["with units"] = "time (ms),U [kV]\n0,0\n500,0.01\n1500,0.0205\n",
        ["with a row of units"] = "Time,Channel A\n(ms),(mV)\n\n0,0\n500,10000\n1500,20500\n",
        ["with time second"] = "U (KV),Time (MS)\n0,0\n0.01,500\n0.0205,1500\n",
        ["with spaces"] = "# t V\n  0  0\n0.5 10\n1.5 20.5\n",
    } do
        it("is read: " .. name, function()
            local curve = read(contents)
            assert.near(5, curve(0.25), 1e-9)
            assert.near(15.25, curve(1), 1e-9)
        end)
    end

    it("gives the columns asked for", function()
        local contents = "Model,X,TIME,CH1,CH2\nPoints,2,0,1,7\n,,2,3,9\n"
        assert.equal(8, read(contents, { time = "TIME", value = "CH2" })(1))
        assert.equal(2, read(contents, { time = 3, value = 4 })(1))
        assert.equal(2, read("0\t1,000\n1\t2,000\n", { decimal = "," })(1))
    end)

    it("is refused at the line that is wrong or ambiguous", function()
        support.refuses("v.csv:4: time runs backwards", read, "t,V\n0,1\n2,1\n1,1\n")
        support.refuses(
            'v.csv:2: column 2 must hold a number, but holds the text "n/a"',
            read,
            "t,V\n0,n/a\n1,2\n"
        )
        support.refuses("v.csv:2: column 1 must hold a number", read, "t,V\n#N/A,1\n1,2\n")
        support.refuses("v.csv:1: there are more than two columns", read, "0,5,10\n1,5,20\n")
        support.refuses("v.csv:2: numbers hold both points and commas", read, "0,5;1\n1;1.200\n")
        support.refuses("v.csv:2: a comma may mark decimals or thousands", read, "0\t5\n1\t1,200\n")
        support.refuses("no row holds numbers", read, "")
        support.refuses('no column is headed "U"', read, "t,V\n0,1\n", { value = "U" })
        support.refuses("cannot read", lp.schedules.csv, { file = folder .. "/none.csv" })
    end)
end)

describe("a mask", function()
    it("is the dark part of a picture, the right way up", function()
        lp.set_output(folder)
        local sim =
            support.drop { initial = { drop = -lp.shapes.circle { center = { 0.4, 0.7 }, radius = 0.2 } } }
        local path = sim:frame { field = "phase", colormap = "gray", outline = false, width = 200 }
        lp.set_output "out"
        local mask = lp.shapes.mask { file = path, from = { 1, 0 }, to = { 3, 2 } }
        assert.near(-0.4, mask(1.8, 1.4), 0.03)
        assert.near(0.5, mask(1.8, 0.5), 0.03)
        support.refuses(
            "rectangle as 200 by 200",
            lp.shapes.mask,
            { file = path, from = { 0, 0 }, to = { 1, 2 } }
        )
        support.refuses(
            "cannot be read as a picture",
            lp.shapes.mask,
            { file = write("a.png", "no"), from = { 0, 0 }, to = { 1, 1 } }
        )
    end)
end)
