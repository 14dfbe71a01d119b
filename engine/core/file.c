#include "core/file.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

lp_status lpi_write_file(const char *path, Writer *write, void *context, bool durable,
                         lp_error *error) {
    char partial[4200];
    FILE *file = NULL;
    /* The name must be new, as another process may be writing the same file. */
    errno = EEXIST;
    for (int attempt = 0; !file && errno == EEXIST && attempt < 1000; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(partial, sizeof partial, "%s.part%d", path, attempt) < (int)sizeof partial)
            file = fopen(partial, "wbx");
    }
    if (file) {
        bool written = write(file, context) && fflush(file) == 0 && !ferror(file) &&
                       (!durable || fsync(fileno(file)) == 0);
        if (fclose(file) == 0 && written && rename(partial, path) == 0)
            return LP_OK;
    }
    int cause = errno;
    if (file)
        remove(partial);
    return lpi_fail(error, LP_IO, "", "cannot write %.500s: %s", path, strerror(cause));
}
