/* The constants that can change what the fused scheme gives. None may change what a result
 * converges to as the grid and the step are refined. docs/method.md lists how much each one
 * matters, which tools/sensitivity measures. All are in lattice units, and each is a plain number
 * on its own line. */
#pragma once

/* ---- The time step. Errors from compressibility go as 3 u^2. ---- */
#define FLOW_SPEED 0.04         /* the most that a drive may bring about: an error of 0.5% */
#define VISCOSITY 0.5           /* makes the relaxation time 2, above which walls slip noticeably */
#define PRESSURE_DROP 0.005     /* between openings; it compresses the fluid by 1.5% */
#define MENISCUS_PRESSURE 0.003 /* a meniscus gains or loses twice that of what it sweeps */
#define ACOUSTIC_LAG 0.015      /* the share by which a pulsing flow may differ between openings */
#define BUBBLE_PRESSURE 0.03    /* its gamma / r over its density: a fifth of its stiffness */
/* The capillary speed is held to this quadratic in the Ohnesorge number, and to the last. With
 * little viscosity, necks and jets reach many times that speed. Set by trial. */
#define INVISCID_SPEED 0.006
#define SPEED_AN_OHNESORGE 0.07
#define SPEED_AN_OHNESORGE_SQUARED 0.25
#define CAPILLARY_SPEED 0.06
#define RESOLVED_RELAXATION 0.25 /* of a lone cloud of charge, in a step, times its radius */

/* ---- The interface. A phase p lies (W / 4) ln(1 / p) from the surface. ---- */
#define CORE_EDGE 0.1    /* 2 cells at the default width: a thin film keeps its two sides apart */
#define BAND_EDGE 0.005  /* 5 cells: the band, which holds 99% of the interface's change */
#define TAIL_EDGE 1e-3   /* 6 cells: beyond it, the phase's slope no longer points to the surface */
#define PURE_PHASE 2e-4  /* 7 cells: beyond it, a cell counts as pure fluid */
#define TRACE_PHASE 1e-7 /* 14 cells: too little to move or to measure */
#define SHARPENING 0.1   /* two thirds of the most that is stable at the default width */
#define PROFILE_DIFFUSION 0.012 /* the default M kappa: about half of the most that is stable */

/* ---- Gas. ---- */
#define GAS_DENSITY 0.04 /* below it, a sealed fluid is too soft to keep its volume unaided */
#define POCKET_STEPS 16  /* between corrections of its pressure; a film of liquid follows that */
#define JET_SPEED 0.15   /* a third of that at which the lattice diverges; faster gas is braked */
#define JET_DRAG 4       /* takes a tenth off 1.5 times that speed, in a step */

/* ---- Nested grids. ---- */
#define INTERFACE_MARGIN 4 /* beyond TAIL_EDGE and a move: the front reads past its band */
#define WALL_MARGIN 6      /* round a solid, an electrode or a port */
#define LEVEL_MARGIN 8     /* of a level's own cells, between its two borders */
#define FLOW_RIPPLE 0.04   /* of half the velocity's range: the largest second difference */
#define STRAY_CHARGE 1e-3  /* of the greatest density: less than that is left behind */

/* ---- Contact lines. The first four were fitted to steady slugs in a slit; see wedge.c. ---- */
#define PATCH_DEPTH 0.93   /* in widths, at 90 degrees */
#define SHEARING 0.073     /* of the viscosity, times the square of the wedge's angle */
#define SHEARING_SLIP 1.85 /* in widths: the slip length that halves that friction */
#define STAIRCASE 1.25     /* what a sloping solid adds of that friction, at any slip length */
#define PATCH_SLIP 8       /* in widths: the slip length under an upright interface, nearly free */
#define LEAST_SINE 0.2     /* nearer to the wall, a line has no position to speak of */
#define LARGEST_BEND 0.3   /* of z / R in wetting.c, which a tiny drop would take past 1 */
#define ANGLE_LAG 0.1      /* of the flow's time scale: a faster drive meets the drag of its mean */
#define LAW_STEPS 32       /* between evaluations of a law, or of a pressure that varies in space */
#define RIM_WIDTH 0.3      /* the way over which the angle goes from a port's to its wall's */

/* ---- Ports. ---- */
#define TUBE_LENGTH 2.0    /* of the fluid that a port's pressure moves; below 1 it would ring */
#define RIM_DRAG 4.0       /* over the viscosity, of a half-closed link; fitted to a slit's flow */
#define SMOOTH_CHANGE 0.05 /* of a pump's peak: the most that is no jump, in a step */

/* ---- The front. ---- */
#define KERNEL_RADIUS 2      /* along the surface; it spans the grid's steps; more would blur */
#define BALANCING_ROUNDS 3   /* of the kernel's weights, which then gather a flat surface's area */
#define LEAST_SUPPORT 0.5    /* of those, in cells of surface: a quarter of a flat one's */
#define SHARPEST_CURVE 0.5   /* beyond this curvature the traction fades, or a speck's would grow */
#define LEAST_VARIANCE 0.2   /* of the crossings near a cell; with less, a slope is noise */
#define TRAVEL_TO_RESPREAD 8 /* after which the band's blurred charge is spread afresh */
/* The overshoot in the profile of shear is the first less the second times the kinematic viscosity,
 * out to the third. Fitted to Taylor's drop, for viscosities from 0.02 to 0.8. */
#define SHEAR_OVERSHOOT 1.4
#define OVERSHOOT_A_VISCOSITY 1.3
#define OVERSHOOT_REACH 1.5
#define LARGEST_TRACTION 0.02 /* that the lattice can bear; in a closing gap it has no bound */
/* A wall takes the traction within the first of these, which holds the band. The sum of its pull
 * runs over the second, and so also makes up for the traction's error next to that. */
#define INNER_ZONE 4
#define ZONE 8

/* ---- When the field is solved; see electric/schedule.c. ---- */
#define PHASE_CHANGE 0.06                  /* in a cell: the interface has moved a fifth of one */
#define POTENTIAL_CHANGE 0.01              /* of its peak: a hundred solves follow a relaxation */
#define POTENTIAL_CHANGE_A_CELL 0.25       /* with no interface: over the half-width, to converge */
#define POTENTIAL_CHANGE_A_PHASE_CHANGE 20 /* what a moving interface does to it, harmlessly */
#define VOLTAGE_CHANGE 0.02                /* of a terminal, over the largest so far */
#define VOLTAGE_JUMP 0.1                   /* the least that is followed as a jump */
#define BRIEF_STEPS 4          /* the flow cannot tell a shorter delay; half a jump is let pass */
#define SOLVES_A_CYCLE 48      /* of a sine: BDF2 then errs by 0.6% */
#define SOLVES_A_TIME_SCALE 64 /* of the flow, with an interval between the next two */
#define LONGEST_AT_LEAST 64
#define LONGEST_AT_MOST 256
#define FADED 0.1      /* of the peak potential: the forces are a hundredth of what they were */
#define EXTINCT 1e-5   /* of that: it is lost in the solver's error at the peak */
#define SHORT_TURN 0.1 /* of relaxation or of diffusion, where those two take turns */
#define TOLERANCE_IN_SEQUENCE 1e-4 /* of a solve, which the next corrects */
#define TOLERANCE_OF_READING 1e-5  /* of one for a measurement: a current is a small difference */
#define TOLERANCE_AFTER_JUMP 1e-7  /* of one that starts from far off */
#define LEAKY_SHARE 0.01     /* of a conductivity, or of a charge after a solve: less is as none */
#define ROUNDS_AFTER_JUMP 24 /* of averaged AC; each pair at least halves the error */

/* ---- What the fluids carry. ---- */
#define TRANSPORT_COURANT 0.3 /* the profile's tail then stays within the limiter */
#define TRANSPORT_STEPS 32    /* the most between two; a quarter of that with openings */
#define MARANGONI_TURN 0.7    /* radians of the grid's shortest surface wave; at 2 it would grow */
#define MARANGONI_LOSS 0.007  /* of a drift, that the step may cost; see time_step.c */
#define SHARPENING_LAG 1.6    /* from a thermocapillary drift at three steps and two sharpenings */
#define LEVEL_AREA 0.33       /* the share made up for; fitted to drifts at ratios of 5 and 15 */
#define LEAST_TENSION 0.05    /* of the peak: below it, the interface would fray */
#define RESOLVED_DEBYE_LENGTH 0.5 /* below it, ions are neutral and only set the conductivity */
#define ION_TURN 0.03    /* of lambda^2 / D, between solves after a jump: charging errs by 1% */
#define ION_GROWTH 0.002 /* of the time since that jump; likewise */
#define ION_TRANSPORT_STEPS 4096 /* in which an ion in water diffuses over about two cells */
#define STEADY_FLOW 0.02         /* the lag that skipping sweeps may give the flow */

/* ---- Between two plates. ---- */
#define MENISCUS_STIFFNESS 0.15 /* a pull for each cell of bend; about a real one's, and stable */
#define SLIDE_STEPS 200 /* in which it learns of a slide; more than sound takes round a drop */
#define GAP_WIDTH 2.5   /* of the interface; the drag of the ambient has an error in proportion */
#define GAP_REVIEW_STEPS 8 /* between two searches for the drops, which move under a cell */
#define FAINT_SLOPE 0.25   /* of the profile's own: a cell with less is not in the interface */
#define GAP_SPEED 0.1      /* that the strongest usual pull would drive */
#define GAP_PRESSURE 0.03  /* that it would make along a drop */
#define PINNED_BEND 0.03   /* in cells: how far a meniscus gives before its lines do */
