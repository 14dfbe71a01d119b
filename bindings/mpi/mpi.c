/* Messages between the ranks of a sweep. This is a module of its own, loaded only under mpirun. */
#include <lauxlib.h>
#include <mpi.h>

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

static int send_text(lua_State *L) {
    size_t size;
    const char *text = luaL_checklstring(L, 2, &size);
    MPI_Send(text, (int)size, MPI_CHAR, (int)luaL_checkinteger(L, 1), 0, MPI_COMM_WORLD);
    return 0;
}

/* Does not wait, since a waiting rank spins on the core that its run needs. */
static int receive_text(lua_State *L) {
    int waiting = 0, size = 0;
    MPI_Status status;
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
    (void)L;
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
    luaL_setfuncs(L, functions, 0);
    return 1;
}
