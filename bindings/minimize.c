/* Levenberg and Marquardt's method, from MINPACK, for residuals that Lua works out. */
#include "binding.h"

#include <cminpack.h>
#include <limits.h>

/* The places of minimize's arguments. */
enum { UNKNOWNS = 1, RESIDUALS, FIND_RESIDUALS, FIND_JACOBIAN, TOLERANCE };
enum { GIVEN_SCALES = 2, WANTS_JACOBIAN = 2, STOP = -1 };

typedef struct Request {
    const double *x;
    double *answer;
    int unknowns, count;
} Request;

/* Arguments: a function, and the request that it is to answer. Returns whether it did. */
static int ask(lua_State *L) {
    const Request *request = lua_touserdata(L, 2);
    lua_settop(L, 1);
    push_numbers(L, request->x, request->unknowns);
    lua_call(L, 1, 1);
    for (int k = 0; k < request->count && lua_istable(L, 1); k++, lua_pop(L, 1)) {
        lua_geti(L, 1, k + 1);
        request->answer[k] = luaL_checknumber(L, -1);
    }
    lua_pushboolean(L, lua_istable(L, 1));
    return 1;
}

typedef struct Problem {
    lua_State *L;
    bool failed; /* with the error on top of the stack, since none may jump through MINPACK */
} Problem;

/* NOLINTNEXTLINE(readability-non-const-parameter): both are written through the request */
static int evaluate(void *data, int m, int n, const double *x, double *residuals, double *jacobian,
                    int stride, int flag) {
    Problem *problem = data;
    lua_State *L = problem->L;
    bool derive = flag == WANTS_JACOBIAN;
    Request request = {x, derive ? jacobian : residuals, n, derive ? stride * n : m};
    lua_settop(L, TOLERANCE + 1);
    lua_pushcfunction(L, ask);
    lua_pushvalue(L, derive ? FIND_JACOBIAN : FIND_RESIDUALS);
    lua_pushlightuserdata(L, &request);
    problem->failed = lua_pcall(L, 2, 1, 0) != LUA_OK;
    return !problem->failed && lua_toboolean(L, -1) ? 0 : STOP;
}

/* Starts from x = 0, with a first step no longer than 1, and ends when a step would lower the sum
 * of squares by less than the share TOLERANCE. The functions are given x, and return the residuals,
 * or the Jacobian column after column; or nothing, to end the search. */
static int minimize(lua_State *L) {
    lua_Integer unknowns = luaL_checkinteger(L, UNKNOWNS), count = luaL_checkinteger(L, RESIDUALS);
    double tolerance = luaL_checknumber(L, TOLERANCE);
    luaL_argcheck(L, unknowns > 0 && count >= unknowns && count <= INT_MAX / unknowns, RESIDUALS,
                  "too few or too many residuals");
    size_t n = (size_t)unknowns, m = (size_t)count;
    lua_settop(L, TOLERANCE);
    double *x = lua_newuserdatauv(L, sizeof *x * (7 * n + 2 * m + m * n), 0), *scales = x + n,
           *work = scales + n, *residuals = work + 4 * n + m, *jacobian = residuals + m;
    int *pivots = (int *)(void *)(jacobian + m * n), evaluations, jacobians;
    for (size_t k = 0; k < n; k++) {
        x[k] = 0;
        scales[k] = 1;
    }
    Problem problem = {L, false};
    lmder(evaluate, &problem, (int)m, (int)n, x, residuals, jacobian, (int)m, tolerance, 0, 0,
          INT_MAX, scales, GIVEN_SCALES, 1, 0, &evaluations, &jacobians, pivots, work, work + n,
          work + 2 * n, work + 3 * n, work + 4 * n);
    return problem.failed ? lua_error(L) : 0;
}

void add_minimize(lua_State *L) {
    luaL_setfuncs(L, (luaL_Reg[]){{"minimize", minimize}, {NULL, NULL}}, 0);
}
