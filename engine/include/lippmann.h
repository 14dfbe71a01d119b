/* Lippmann: two-phase electrohydrodynamics and electrowetting by a phase-field lattice Boltzmann
 * method.
 *
 * Quantities are SI and angles are degrees, measured through the drop. x points right (the radius,
 * when axisymmetric) and y up. z points to the front. In two dimensions, the third component of
 * every vector must be zero.
 *
 * A simulation or a canvas serves one thread at a time; different ones may be used side by side.
 *
 * LuaJIT's ffi.cdef reads this file as it is, so it has no includes, macros or conditionals; C++
 * hosts include it inside extern "C". Members named `reserved` are room to grow: leave them zero.
 */
#pragma once

typedef struct lp_simulation lp_simulation;

/* ---- Errors ---- */

typedef enum lp_status {
    LP_OK = 0,
    LP_INVALID,   /* a mistake in the definition or the call */
    LP_DIVERGED,  /* the simulation broke down, and takes no more steps */
    LP_NO_MEMORY, /* the grid or the image does not fit */
    LP_IO,        /* a file could not be written */
    LP_CALLBACK   /* a function of the host reported failure */
} lp_status;

/* Filled in by a call that fails. Every call accepts NULL instead. */
typedef struct lp_error {
    lp_status status;
    char key[124]; /* the setting at fault, such as "drop.viscosity"; may be empty */
    char message[640];
} lp_error;

/* ---- Values that vary in space and time ---- */

typedef struct lp_points {
    int count;
    double time;
    const double *x;
    const double *y;
    /* For a wetting law, and otherwise NULL: the voltage across the wall's coating, or else its
     * potential; and the speed at which the drop advances there. */
    const double *voltage;
    const double *speed;
    const double *z; /* NULL in two dimensions */
} lp_points;

/* Writes one value a point and returns 0, or returns anything else to fail the call in progress.
 * It runs on the calling thread and must not call into its own simulation. */
typedef int (*lp_function)(void *context, const lp_points *points, double *values);

typedef struct lp_value {
    double constant; /* used when `function` is NULL */
    lp_function function;
    void *context;
    int uniform; /* the function depends on time alone, so one point is enough */
} lp_value;

/* ---- Defining a simulation ---- */

/* A gap is defined and read in three dimensions, but its flow is averaged along y, where it has one
 * cell whatever the count. */
typedef enum lp_geometry { LP_PLANAR = 0, LP_AXISYMMETRIC, LP_GAP } lp_geometry;
typedef enum lp_side { LP_LEFT = 0, LP_RIGHT, LP_BOTTOM, LP_TOP, LP_BACK, LP_FRONT } lp_side;
typedef enum lp_boundary_type { LP_WALL = 0, LP_SLIP, LP_PERIODIC, LP_OPEN } lp_boundary_type;
/* What enters by an opening. Usually that is the drop at a port, and what is there at an open side.
 */
typedef enum lp_feed { LP_USUAL_FEED = 0, LP_FEED_DROP, LP_FEED_AMBIENT } lp_feed;
typedef enum lp_scheme { LP_FUSED = 0, LP_FOUR_LATTICE } lp_scheme;
typedef enum lp_mixing_law {
    LP_USUAL_LAW = 0, /* the scheme's own, for that property */
    LP_LINEAR,
    LP_HERMITE,
    LP_HARMONIC,
    LP_TABULATED,
    LP_QUINTIC
} lp_mixing_law;

typedef struct lp_fluid {
    double density;
    double viscosity; /* dynamic */
    double relative_permittivity;
    double conductivity;
    double heat_capacity,
        thermal_conductivity; /* with the first, heat is carried; it is per mass */
    double reserved[2];
} lp_fluid;

typedef struct lp_mixing {
    lp_mixing_law law;
    int table_size;
    const double *table; /* LP_TABULATED: the property at evenly spaced phases from 0 to 1 */
} lp_mixing;

/* A dielectric film far thinner than a cell. With zero thickness there is none. */
typedef struct lp_coating {
    double thickness;
    double relative_permittivity;
} lp_coating;

typedef struct lp_boundary {
    lp_boundary_type type;
    int has_potential; /* otherwise insulating */
    lp_value potential;
    lp_coating coating;
    lp_value contact_angle; /* Young's angle; with hysteresis, the advancing one */
    int has_hysteresis;
    lp_value receding_angle;
    double saturation_angle; /* which a voltage cannot take the angle past; 0 for none */
    double friction;         /* of the contact line: its force per length, over its speed */
    /* With a function: the change in the angle's cosine, in place of that solved from the coating.
     */
    lp_value electrowetting;
    double velocity[3];    /* of a sliding wall */
    double slip_length;    /* Navier's, up to infinity; 0 takes the default that lp_info gives */
    double surface_charge; /* trapped on the coating, or on a bare wall that has no potential */
    /* Of an open side: the excess over the ambient's hydrostatic pressure. If it varies in time,
     * `pressure_swing` is the most that it rises or falls, for which the time step then allows. */
    lp_value pressure;
    double pressure_swing;
    lp_feed feed;
    double
        pressure_frequency; /* at which it pulses, if it does; the time step allows for that too */
    int angle_is_assumed;   /* the user gave none, and is warned if a drop comes to wet this side */
    double reserved[22];
} lp_boundary;

/* A box that holds a shape, so that its function is asked only near it; along a periodic axis, one
 * of its images. Ends may be infinite. All zeros say nothing. */
typedef struct lp_bounds {
    double from[3], to[3];
} lp_bounds;

/* Holds the potential inside a shape, and lets the fluid through. Or, on a side, it holds that of
 * the part which the shape covers, beneath any coating. */
typedef struct lp_electrode {
    const char *name;
    lp_value shape; /* signed distance, negative inside */
    lp_value potential;
    int on_side;
    lp_side side;
    int floating; /* it has no potential of its own, and starts with this charge */
    double charge;
    lp_bounds bounds;
    double reserved[8];
} lp_electrode;

/* An electrode if its surface has a potential, and otherwise a dielectric. */
typedef struct lp_solid {
    const char *name;
    lp_value shape;
    double relative_permittivity;
    lp_boundary surface; /* a wall at rest; start it as a copy of a default boundary */
    int floating; /* a conductor with no potential of its own, which starts with this charge */
    double charge;
    lp_bounds bounds;
    double reserved[8];
} lp_solid;

/* An opening in a wall. */
typedef struct lp_port {
    const char *name;
    lp_side side;
    lp_feed feed;
    double from[2],
        to[2];         /* in the side's own coordinates, in the order x, y, z; in 2D it has one */
    int has_pressure;  /* `value` is a pressure, as an open side's is, and not a flow rate */
    int has_potential; /* it is also a bare electrode, of the same name */
    lp_value value;    /* a flow rate is into the domain, and per unit depth when planar */
    double swing;      /* as `pressure_swing` is, for either */
    lp_value potential;
    lp_value outline; /* in 3D, with a function: a signed distance along the side, in place of those
                         ends */
    double frequency; /* as `pressure_frequency` is, for either */
    double reserved[11];
} lp_port;

typedef enum lp_medium {
    LP_IN_BOTH_FLUIDS = 0,
    LP_IN_DROP,
    LP_IN_AMBIENT,
    LP_ON_INTERFACE
} lp_medium;

/* The value that a side or a solid holds, or that an opening feeds. */
typedef struct lp_supply {
    const char *at; /* the name of a side, a solid or a port */
    lp_value value;
    double peak; /* if it rises later: the most that it will be */
    double reserved[4];
} lp_supply;

/* Concentrations are in mol/m^3, or on the interface in mol/m^2. Of each pair, the second is for
 * the drop, and the first for the ambient or the interface. */
typedef struct lp_species {
    const char *name;
    lp_medium medium;
    int valence;
    double diffusivity[2];
    lp_value initial[2];
    double partition; /* in the drop over in the ambient, at equilibrium; 0 stands for 1 */
    const lp_supply *supplies;
    int supply_count;
    /* On the interface, it gains adsorption_rate C (1 - Gamma / saturation) - desorption_rate
     * Gamma, where C is that of the species so named. A saturation of 0 stands for none. */
    const char *adsorbs_from;
    double adsorption_rate, desorption_rate, saturation;
    double reserved[12];
} lp_species;

/* A tension that varies, by a schedule or else by a law. Contact angles follow it by Young's law,
 * from those that they have at the definition's `surface_tension`. */
typedef struct lp_tension {
    lp_value schedule; /* with a function, of time alone */
    double peak;       /* of that */
    const char *of;    /* a species, or "temperature" */
    double range[2];
    const double *table; /* at evenly spaced values over that, and continued in a straight line */
    int table_size;
} lp_tension;

/* Processes that share a simulation; lippmann_mpi.h makes one. All its ranks must then make the
 * same calls in the same order, and all get the same results and errors. Only LP_NO_MEMORY may come
 * to one rank alone, which must then end the others. */
typedef struct lp_team lp_team;

typedef struct lp_definition {
    int layout; /* set by lp_default_definition */
    lp_geometry geometry;
    int cells[3]; /* a third count makes it three-dimensional; it cannot then be axisymmetric
                   */
    double size[3];
    double origin[3];

    lp_fluid drop;
    lp_fluid ambient;
    double surface_tension;
    double gravity[3];
    double vacuum_permittivity;
    double charge_diffusivity;
    lp_mixing density_mixing;
    lp_mixing viscosity_mixing;
    lp_mixing permittivity_mixing;
    lp_mixing conductivity_mixing;

    lp_scheme scheme;
    double interface_width; /* in cells; 0 chooses */
    double mobility;        /* 0 chooses one */
    double sharpening;      /* in cells squared a step; 0 switches it off, -1 chooses */
    double time_step;       /* 0 chooses one */
    int threads;            /* 0 chooses */

    lp_value initial_drop; /* signed distance, negative inside; with no function, one fluid */
    lp_value initial_charge;
    lp_value initial_velocity[3];

    lp_boundary boundaries[6]; /* by lp_side; the left of an axisymmetric domain is the axis */
    const lp_electrode *electrodes;
    int electrode_count;
    const lp_solid *solids;
    int solid_count;
    /* If not 0, every potential is the RMS amplitude of an alternating one, and the field's effects
     * are averaged over its cycle. */
    double ac_frequency;
    /* Unless NULL, receives each warning as it arises, under the rules of an lp_function. */
    void (*log)(void *context, const char *message);
    void *log_context;
    const lp_port *ports;
    int port_count;
    /* A component with a function follows that in time. Its `gravity` is then its value of greatest
     * size, for which the time step allows. */
    lp_value varying_gravity[3];
    lp_team *team; /* NULL for one process; it must outlive the simulation */
    /* How many of its ranks share each layer of a three-dimensional grid, by cutting it along y. 0
     * leaves the layers whole, and -1 chooses. */
    int ranks_per_layer;
    int species_count;
    const lp_species *species;
    lp_value temperature; /* at the start, in kelvin; 0 stands for 298.15 */
    const lp_supply *held_temperatures;
    int held_temperature_count;
    lp_tension tension;
    /* Of nested grids, each twice as coarse as the one before. 1 is a uniform grid, and 0 chooses.
     * `cells` counts the finest across the whole domain. */
    int levels;
    int unused;
    lp_value
        fine; /* a signed distance, negative where the cells must be the finest; or no function */
    double reserved[26];
} lp_definition;

const char *lp_version(void);

void lp_default_definition(lp_definition *definition);

/* Returns NULL on failure. The definition is copied; only the contexts of the log, and of functions
 * that vary in time, must outlive the call. */
lp_simulation *lp_create(const lp_definition *definition, lp_error *error);
void lp_destroy(lp_simulation *sim);

/* ---- Running ---- */

lp_status lp_step(lp_simulation *sim, long long steps, lp_error *error);

/* Brings the drop to rest under the present potentials, as if they had been applied slowly. The
 * time stays as it is. If there turns out to be no state of rest, the drop is left where it got to.
 */
lp_status lp_settle(lp_simulation *sim, lp_error *error);

/* `name` is "left", "right", "bottom", "top", in 3D "back" or "front", or that of an electrode or a
 * solid one. Takes effect at once. With no `potential`, an electrode or a solid is disconnected: it
 * floats, and keeps its charge. */
lp_status lp_set_potential(lp_simulation *sim, const char *name, const lp_value *potential,
                           lp_error *error);

/* Gives the frequency of the fastest sine in the potentials from now on, or 0 for none. The field
 * then follows it closely, however small it is beside a steady voltage. No checkpoint holds it. */
void lp_follow_frequency(lp_simulation *sim, double frequency);

/* Changes the concentrations at a point of one medium, in place, and returns 0 as an lp_function
 * does. They are in the definition's order, with the temperature last. One that is not carried
 * there must stay as it is. */
typedef int (*lp_reaction)(void *context, lp_medium medium, const double point[3], double *values);

/* Calls it for each medium in each cell. If it fails, nothing is changed. */
lp_status lp_change_species(lp_simulation *sim, lp_reaction reaction, void *context,
                            lp_error *error);

/* In cells, steps and the denser fluid's density. */
typedef struct lp_lattice {
    double interface_width, surface_tension, mobility, sharpening, charge_diffusivity;
    double drop_density, ambient_density;
    double drop_tau, ambient_tau; /* the flow's relaxation times */
    double gravity[3];
} lp_lattice;

/* What one rank has sent so far, for all its team's simulations. */
typedef struct lp_traffic {
    long long messages, bytes, reductions;
} lp_traffic;

/* The greatest gap so far in each account that the run keeps, over what it may be. Above 1, there
 * is a warning. */
typedef struct lp_accounts {
    double volume, drop_volume, charge, energy;
} lp_accounts;

typedef struct lp_info {
    const char *scheme;
    const char *simd;
    int threads;
    long long steps;
    long long field_solves;
    long long field_cycles; /* multigrid cycles over all solves */
    double field_seconds;   /* spent on them, by the wall clock */
    double time;
    double dx;
    double dt;
    const char *dt_limit; /* what set the time step */
    double mobility;
    double memory;     /* bytes */
    double radius;     /* of the initial drop; with one fluid, half the shorter side */
    double time_scale; /* over which the flow can change markedly */
    double ohnesorge;
    double bond;
    double electric_capillary;
    double electrowetting; /* the largest change in the cosine that a coating's potential makes */
    lp_lattice lattice;
    double slip_length; /* of a surface that is given none; 0 in the four-lattice scheme */
    /* The ranks split the last axis. Each has the layers of cells from `first_layer` up to but not
     * including `end_layer`. With too few layers, or in the four-lattice scheme, each has all. */
    int rank, ranks, first_layer, end_layer;
    lp_traffic traffic;
    lp_accounts accounts;
    int first_row, end_row; /* likewise along y, which `ranks_per_layer` may cut */
    double species_account; /* as in `accounts` */
    double debye_length;    /* of the ions at their peak; 0 without any */
    int resolves_ions;      /* otherwise they only set the conductivity */
    int levels;             /* of nested grids, that are in use now */
    long long cell_count;   /* of those, with each part of the domain counted once */
    double reserved[1];
} lp_info;

void lp_get_info(const lp_simulation *sim, lp_info *info);

/* Reasons to distrust the results, each with its remedy, numbered from 0; NULL past the last.
 * Later steps may add more. */
const char *lp_warning(const lp_simulation *sim, int index);

/* ---- Checkpoints ---- */

/* Writes the state, whole or not at all. It replaces no file but another checkpoint. */
lp_status lp_save(lp_simulation *sim, const char *path, lp_error *error);

/* Takes the state and the time from a checkpoint of the same grid, materials and geometry; a file
 * that is refused changes nothing. Functions stay as this simulation has them. So do constant
 * potentials, unless lp_set_potential gave the saved ones or this simulation has stepped. */
lp_status lp_load(lp_simulation *sim, const char *path, lp_error *error);

/* ---- Reading the state. No read changes the course of a run. ---- */

typedef struct lp_measurements {
    double volume; /* inside the half-level contour; an area when planar */
    double centroid[3];
    double velocity[3];
    double contact_radius;
    double apparent_angle;
    double height;
    double clearance; /* from the drop to its base: the wall or the solids that it started on */
    double contact_left[3], contact_right[3];
    double angle_left, angle_right;
    double deformation;
    double max_speed;
    double phase_total;
    double charge_total;
    double free_energy;
    double kinetic_energy;
    double electric_energy;
    int attached;
    int drop_count;
    double dissipation; /* the rate at which viscosity, walls and conduction make heat */
    double phase_inflow, charge_inflow; /* what has come in by the openings, less what has left */
    double interface_area, wetted_area; /* of a drop, in 3D; the second is on its base */
    double elevation,
        rise_speed; /* the centroid's distance from the base, and its rate of change */
    /* Of one drop: its free charge, with what it holds against coatings, and its mean potential.
     * Under an averaged AC drive, they are RMS values. */
    double charge, potential;
    int id, unused; /* of one drop in a gap, from 1, until it merges or splits; elsewhere 0 */
    double reserved[22];
} lp_measurements;

lp_status lp_measure(lp_simulation *sim, lp_measurements *measurements, lp_error *error);

/* Measures the shape and motion of each drop alone, from left to right; the totals stay zero.
 * Writes at most `capacity` of them. */
lp_status lp_measure_drops(lp_simulation *sim, lp_measurements *drops, int capacity, int *count,
                           lp_error *error);

/* In a gap: one drop has become all or part of another. Two of these make a merge or a split. An id
 * of 0 stands for none, where a drop has entered or vanished. */
typedef struct lp_descent {
    double time;
    double ids[2], volumes[2]; /* before and after */
} lp_descent;

/* In the order of time, from 0. NULL after the last, and valid until the next step or load. */
const lp_descent *lp_read_descent(const lp_simulation *sim, int index);

/* RMS values, under an averaged AC drive. */
typedef struct lp_reading {
    double potential; /* its mean */
    double charge;
    double current;  /* into it, from its source */
    double force[3]; /* of the field on it and its coating; the mean, under AC */
    int floats, unused;
    double reserved[4];
} lp_reading;

/* Takes the names that lp_set_potential does. */
lp_status lp_read_electrode(lp_simulation *sim, const char *name, lp_reading *reading,
                            lp_error *error);

/* The charge that one more volt would put on it, with the other terminals held. That is what a
 * chip's sensing reads. Outside a gap it takes a solve of the field. */
lp_status lp_read_capacitance(lp_simulation *sim, const char *name, double *capacitance,
                              lp_error *error);

/* Flows are into the domain, and amounts are those since the start. */
typedef struct lp_port_reading {
    double flow_rate;
    double pressure; /* the mean, less the ambient's hydrostatic pressure */
    double volume;
    double drop_volume; /* the part of that which was the drop's fluid */
    double charge;      /* that the flow has carried */
    double reserved[8];
} lp_port_reading;

/* Takes the name of a port or of an open side. */
lp_status lp_read_port(lp_simulation *sim, const char *name, lp_port_reading *reading,
                       lp_error *error);

/* The mean and the standard deviation are within its medium. For heat, the total is in joules. */
typedef struct lp_species_reading {
    double total, mean, spread;
    /* These are zero for a single drop. The inflow is since the start: by the boundaries, by
     * adsorption, or from Joule heating. */
    double least, greatest, inflow;
    double reserved[6];
} lp_species_reading;

/* Takes the name of a species, or "temperature" if that is carried. LP_IN_BOTH_FLUIDS reads all of
 * it, wherever it is. */
lp_status lp_read_species(lp_simulation *sim, const char *name, lp_medium where,
                          lp_species_reading *reading, lp_error *error);
/* What is in or on each drop, as lp_measure_drops lists them. */
lp_status lp_read_drops_species(lp_simulation *sim, const char *name, lp_species_reading *readings,
                                int capacity, int *count, lp_error *error);

/* The fields, numbered from 0; NULL past the last. Each species is a field too, under its name. */
const char *lp_field_name(int index);
const char *lp_field_unit(int index);

/* Writes a value for each cell's centre. x runs fastest, then y, and then z. */
lp_status lp_read_field(lp_simulation *sim, const char *name, double *values, lp_error *error);

/* The same, for the cells from `low` up to but not including `high`. In a team, each rank may ask
 * for a box of its own, or for an empty one; its own cells cost no messages. */
lp_status lp_read_box(lp_simulation *sim, const char *name, const int low[3], const int high[3],
                      double *values, lp_error *error);

/* A field where the engine keeps it: cell (i, j, k) has scale * values[i * stride[0] + j *
 * stride[1] + k * stride[2]]. It holds until the next call that is given the simulation. Values in
 * solids mean nothing, and nor do those in another rank's cells. */
typedef struct lp_field_view {
    const double *values;
    long long stride[3];
    double scale;
    double reserved[4];
} lp_field_view;

/* Of phase, a component of the velocity, potential or charge. The other fields are worked out from
 * those. */
lp_status lp_view_field(lp_simulation *sim, const char *name, lp_field_view *view, lp_error *error);

lp_status lp_sample(lp_simulation *sim, const char *name, const double point[3], double *value,
                    lp_error *error);

/* ---- Pictures ---- */

typedef struct lp_frame {
    const char *field;
    const char *colormap; /* NULL suits it to the field */
    double range[2];      /* two equal values span the field */
    int width;            /* in pixels; 0 chooses */
    int outline;          /* draw the interface */
    int mirror;           /* show both sides of the axis; in 3D, of slip sides that cut the drop */
    double azimuth, elevation; /* of the camera in 3D, as in lp_scene */
    double reserved[30];
} lp_frame;

void lp_default_frame(lp_frame *frame);

/* Writes a PNG of the domain alone, whole or not at all. `range_used`, unless NULL, receives the
 * two ends of the colour map. In 3D it is a shaded view, with the pads of the floor; any field but
 * the phase colours the drop's surface. */
lp_status lp_write_frame(lp_simulation *sim, const lp_frame *frame, const char *path,
                         double *range_used, lp_error *error);

/* ---- The parts that any other picture is made with. None needs a simulation. ---- */

/* Values at the cells' centres, as lp_read_field gives them. A window is left, bottom, right, top.
 */
typedef struct lp_plane {
    int cells[3];
    double origin[3];
    double spacing;
    const double *values;
    const double *solid; /* unless NULL, the field "solid_distance"; what is in solids is ignored */
    double reserved[8];
} lp_plane;

/* Pairs of x and y, in the caller's memory. A pair of NaN ends each line. A call that traces lines
 * sets `count` to the number of pairs that it needs, and writes at most `capacity`. */
typedef struct lp_lines {
    double *points;
    int count, capacity;
} lp_lines;

double lp_plane_at(const lp_plane *plane, double x, double y);

/* The least and the greatest value in a window; then the same, but for rare outliers. */
void lp_span_plane(const lp_plane *plane, const double window[4], double span[4]);

/* Contour lines, with the lower values on their left. They end at sides and solids; or, if
 * `closed`, they enclose the lower values, going round outside the sides. */
lp_status lp_trace_level(const lp_plane *plane, double level, int closed, lp_lines *lines,
                         lp_error *error);

/* Evenly spaced lines that follow a vector field. */
lp_status lp_trace_flow(const lp_plane *x, const lp_plane *y, const double window[4],
                        double spacing, lp_lines *lines, lp_error *error);

/* The colour maps, numbered from 0; NULL past the last. */
const char *lp_colormap_name(int index);
/* Writes red, green and blue for each of 256 shades. */
lp_status lp_read_colormap(const char *name, unsigned char shades[768], lp_error *error);

/* Pixels are counted from the top left corner, and colours are 0xRRGGBB. */
typedef struct lp_canvas lp_canvas;

/* A point is drawn at offset + scale * point, if that is inside the clip. */
typedef struct lp_view {
    double scale[2], offset[2];
    int clip[4]; /* left, top, right, bottom */
} lp_view;

/* It starts white, with a view of all its pixels. Returns NULL on failure. */
lp_canvas *lp_create_canvas(int width, int height, lp_error *error);
void lp_destroy_canvas(lp_canvas *canvas);
void lp_set_view(lp_canvas *canvas, const lp_view *view);

lp_status lp_paint_plane(lp_canvas *canvas, const lp_plane *plane, const unsigned char shades[768],
                         const double range[2], lp_error *error);
/* The width is in pixels. */
void lp_stroke_lines(lp_canvas *canvas, const lp_lines *lines, double width, unsigned color,
                     double opacity);
void lp_fill_lines(lp_canvas *canvas, const lp_lines *lines, unsigned color, double opacity);

/* One line of UTF-8. It is placed in pixels, whatever the view. */
typedef struct lp_text {
    const char *text;
    double x, y;   /* on the baseline */
    double size;   /* of an em */
    double anchor; /* 0 starts the text there, 0.5 centres it, 1 ends it */
    unsigned color;
    int bold;
    int upward; /* turned a quarter */
    double reserved[4];
} lp_text;

/* A TrueType file or collection, instead of that in LIPPMANN_FONT or the one that the build found.
 */
lp_status lp_set_font(lp_canvas *canvas, const char *path, lp_error *error);
/* The code of the first character that the font would draw as a box, or 0. */
lp_status lp_find_missing_glyph(lp_canvas *canvas, const char *text, int *code, lp_error *error);
lp_status lp_measure_text(lp_canvas *canvas, const lp_text *text, double *width, lp_error *error);
lp_status lp_draw_text(lp_canvas *canvas, const lp_text *text, lp_error *error);

/* The bytes belong to the canvas, until the next call. A dpi of 0 records none. */
lp_status lp_encode_png(lp_canvas *canvas, double dpi, const unsigned char **bytes, int *size,
                        lp_error *error);
lp_status lp_encode_jpeg(lp_canvas *canvas, double dpi, const unsigned char **bytes, int *size,
                         lp_error *error);
/* Writes it whole or not at all. */
lp_status lp_write_png(lp_canvas *canvas, double dpi, const char *path, lp_error *error);

/* ---- Pictures and meshes in three dimensions. None needs a simulation. ---- */

enum { LP_PIECE = 16 };

/* The arrays hold a value for each cell, as lp_read_field gives them, and any may be NULL. */
typedef struct lp_scene {
    int cells[3];
    int mirror[3]; /* -1 adds the image in an axis's first side, and 1 that in its last */
    double origin[3];
    double spacing;
    const double *drop;   /* the field "interface_distance" */
    const double *bodies; /* the signed distance to solids */

    /* Only pictures read the rest. */
    double from[3], to[3]; /* the corners of the part to show; equal ones show all of an axis */
    /* The camera is orthographic. At 0 and 0 it looks from the front; the azimuth takes it to the
     * right, and the elevation up. */
    double azimuth, elevation;
    const double *owners;   /* which of the colours the nearest body has, from 0 */
    const unsigned *colors; /* with none, bodies are grey */
    int color_count;
    unsigned drop_color;
    double transparency;         /* of the bodies, from 0 to 1 */
    const double *field;         /* colours the drop's surface */
    const unsigned char *shades; /* from lp_read_colormap */
    double range[2];
    /* In the image along an axis, a value v of the field is offset - v if `odd`. */
    double offset[3];
    int odd[3];
    int floor; /* shadows fall on the bottom */
    /* An array that has flags here is thin, so that a large grid need not be held. Each row is cut
     * into pieces of LP_PIECE cells, with the last padded. The array holds the pieces whose flag is
     * 1, which the very first must be. A piece whose flag is 0 repeats the last value before it. */
    const unsigned char *drop_pieces, *body_pieces, *owner_pieces, *field_pieces;
    double reserved[12];
} lp_scene;

/* Where the camera sees a point: how far to the right, and how far up. A canvas's view takes those
 * two to pixels. */
void lp_project(const lp_scene *scene, const double point[3], double seen[2]);

/* Draws the drops and bodies in front of what the canvas holds. That shows through the drops, and
 * takes the shadows, so draw the floor first. */
lp_status lp_shade_scene(lp_canvas *canvas, const lp_scene *scene, lp_error *error);

/* As lp_span_plane, of the field on those surfaces of the drop that the camera sees. */
lp_status lp_span_scene(const lp_scene *scene, double span[4], lp_error *error);

/* In the caller's memory. lp_trace_surface sets the counts to what it needs, and writes at most the
 * capacities. */
typedef struct lp_mesh {
    double *points; /* x, y and z of each */
    int *triangles; /* three points each, from 0, anticlockwise as seen from outside */
    int point_count, point_capacity;
    int triangle_count, triangle_capacity;
} lp_mesh;

/* The drop's surface. It ends at sides and bodies; or, if `closed`, it goes on along them. */
lp_status lp_trace_surface(const lp_scene *scene, int closed, lp_mesh *mesh, lp_error *error);
