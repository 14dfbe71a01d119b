/* Messages between the ranks of a sweep. This is a module of its own, loaded only under mpirun. */
#include <lauxlib.h>
#include <mpi.h>
#include <stdbool.h>

/* Returns this rank, and how many there are. */
static int start(lua_State *L) {
    int rank = 0, size = 1;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    lua_pushinteger(L, rank);
    lua_pushinteger(L, size);
    return 2;
}

/* Forgets the messages that have gone, or waits for all. They are the first upvalue: a table from
 * each one's request to its text. */
static void follow_sends(lua_State *L, bool wait) {
    for (lua_pushnil(L); lua_next(L, lua_upvalueindex(1));) {
        int done = wait;
        MPI_Request *request = lua_touserdata(L, -2);
        if (wait) /* NOLINTNEXTLINE(clang-analyzer-optin.mpi.MPI-Checker) */
            MPI_Wait(request, MPI_STATUS_IGNORE);
        else
            MPI_Test(request, &done, MPI_STATUS_IGNORE);
        lua_pop(L, 1);
        if (done) {
            lua_pushvalue(L, -1);
            lua_pushnil(L);
            lua_rawset(L, lua_upvalueindex(1));
        }
    }
}

/* Does not wait, or two ranks that sent each other long messages would wait for good. */
static int send_text(lua_State *L) {
    size_t size;
    const char *text = luaL_checklstring(L, 2, &size);
    int rank = (int)luaL_checkinteger(L, 1);
    MPI_Request *request = lua_newuserdatauv(L, sizeof(MPI_Request), 0);
    lua_pushvalue(L, 2);
    lua_rawset(L, lua_upvalueindex(1));
    MPI_Isend(text, (int)size, MPI_CHAR, rank, 0, MPI_COMM_WORLD, request);
    return 0; /* NOLINT(clang-analyzer-optin.mpi.MPI-Checker): follow_sends waits for it */
}

/* Does not wait, since a waiting rank spins on the core that its run needs. */
static int receive_text(lua_State *L) {
    int waiting = 0, size = 0;
    MPI_Status status;
    follow_sends(L, false);
    MPI_Iprobe(MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &waiting, &status);
    if (!waiting)
        return 0;
    MPI_Get_count(&status, MPI_CHAR, &size);
    char *text = lua_newuserdatauv(L, (size_t)size, 0);
    MPI_Recv(text, size, MPI_CHAR, status.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    lua_pushlstring(L, text, (size_t)size);
    return 1;
}

static int finish(lua_State *L) {
    follow_sends(L, true);
    MPI_Finalize();
    return 0;
}

__attribute__((visibility("default"))) int luaopen_lippmann_mpi(lua_State *L) {
    static const luaL_Reg functions[] = {{"start", start},
                                         {"send", send_text},
                                         {"receive", receive_text},
                                         {"finish", finish},
                                         {NULL, NULL}};
    lua_newtable(L);
    lua_newtable(L);
    luaL_setfuncs(L, functions, 1);
    return 1;
}
