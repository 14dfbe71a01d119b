#include "base/base.h"

#include <stdarg.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64 };

/* From this size on, memory is mapped from the system. The heap would clear all the pages of an
 * array that is hardly used, and would keep those of a list that has moved. But a sanitizer can
 * watch only the heap. */
#ifdef LIPPMANN_SANITIZED
#define LEAST_MAPPED SIZE_MAX
#else
#define LEAST_MAPPED 65536
#endif

/* It lies just before the bytes that it describes. */
typedef struct Allocation {
    struct Allocation *previous;
    void *start;
    size_t size, extent; /* the second from the start */
} Allocation;

const char *lp_version(void) { return LIPPMANN_VERSION; }

lp_status lpi_fail(lp_error *error, lp_status status, const char *key, const char *format, ...) {
    if (!error)
        return status;
    error->status = status;
    snprintf(error->key, sizeof error->key, "%s", key);
    int used = snprintf(error->message, sizeof error->message, "%.120s%s", key, *key ? " " : "");
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message + used, sizeof error->message - (size_t)used, format, arguments);
    va_end(arguments);
    return status;
}

void lpi_append_name(char *list, size_t size, const char *name) {
    size_t used = strlen(list);
    snprintf(list + used, size - used, "%s%s", used ? ", " : "", name);
}

static void *take_memory(size_t extent) {
    if (extent < LEAST_MAPPED)
        return calloc(1, extent);
    void *start = mmap(NULL, extent, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return start == MAP_FAILED ? NULL : start;
}

static void return_memory(Allocation own) {
    if (own.extent < LEAST_MAPPED)
        free(own.start);
    else
        munmap(own.start, own.extent);
}

/* Large allocations all start a page. Staggering them keeps arrays that are read side by side out
 * of each other's cache sets. */
void *lpi_allocate(Pool *pool, size_t count, size_t size) {
    size_t stagger = (size_t)(pool->count++ * 5 % 64 + 2) * CACHE_LINE;
    char *start = count <= (SIZE_MAX - stagger) / size ? take_memory(count * size + stagger) : NULL;
    if (!start) {
        pool->failed = true;
        return NULL;
    }
    Allocation *own = (Allocation *)(start + stagger - (uintptr_t)start % CACHE_LINE) - 1;
    *own = (Allocation){pool->last, start, count * size, count * size + stagger};
    pool->last = own;
    return own + 1;
}

bool lpi_make_room(Pool *pool, void *address_of_list, size_t count, size_t size) {
    Allocation *list, **link = &pool->last;
    memcpy(&list, address_of_list, sizeof(void *));
    if (list && list[-1].size >= count * size)
        return true;
    void *larger = lpi_allocate(pool, 2 * count + 8, size);
    if (!larger)
        return false;
    memcpy(address_of_list, &larger, sizeof larger);
    if (list) {
        memcpy(larger, list, list[-1].size);
        while (*link != list - 1)
            link = &(*link)->previous;
        *link = list[-1].previous;
        return_memory(list[-1]);
    }
    return true;
}

lp_status lpi_pool_status(const Pool *pool, lp_error *error) {
    if (pool->failed)
        return lpi_fail(error, LP_NO_MEMORY, "domain.cells",
                        "needs more memory than the system will give; use fewer cells");
    return LP_OK;
}

void lpi_release(Pool *pool) {
    while (pool->last) {
        const Allocation own = *pool->last;
        pool->last = own.previous;
        return_memory(own);
    }
    *pool = (Pool){0};
}

/* The least limit of a control group and those above it. `group` is used up. */
static double limit_of_group(const char *root, char *group, const char *name) {
    double limit = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char path[1200], text[32];
        *end = '\0';
        snprintf(path, sizeof path, "%s%s/%s", root, group, name);
        FILE *file = fopen(path, "r");
        double allowed = file && fgets(text, sizeof text, file) ? strtod(text, NULL) : 0;
        limit = allowed > 0 ? lesser(limit, allowed) : limit;
        if (file)
            fclose(file);
    }
    return limit;
}

/* Past the limit of a container or a cluster's job, allocation succeeds, and the process is killed
 * later. */
double lpi_memory_limit(void) {
    double limit = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    FILE *groups = fopen("/proc/self/cgroup", "r");
    for (char line[1024]; groups && fgets(line, sizeof line, groups);) {
        char *older = strstr(line, ":memory:");
        if (older)
            limit =
                lesser(limit, limit_of_group("/sys/fs/cgroup/memory", older + strlen(":memory:"),
                                             "memory.limit_in_bytes"));
        else if (strncmp(line, "0::", 3) == 0)
            limit = lesser(limit, limit_of_group("/sys/fs/cgroup", line + 3, "memory.max"));
    }
    if (groups)
        fclose(groups);
    return limit;
}
