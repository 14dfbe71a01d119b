#include "core/file.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* Takes over what a killed process left under this name. Fails with EEXIST while another writes it.
 */
static FILE *claim(const char *partial) {
    struct stat held, named;
    int descriptor = open(partial, O_WRONLY | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return NULL;
    bool taken = (flock(descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) ||
                 fstat(descriptor, &held) != 0 || stat(partial, &named) != 0 ||
                 held.st_ino != named.st_ino;
    FILE *file = !taken && ftruncate(descriptor, 0) == 0 ? fdopen(descriptor, "wb") : NULL;
    int cause = taken ? EEXIST : errno;
    if (!file)
        close(descriptor);
    errno = cause;
    return file;
}

lp_status lpi_write_file(const char *path, Writer *write, void *context, bool durable,
                         lp_error *error) {
    char partial[4200];
    FILE *file = NULL;
    errno = EEXIST;
    for (int attempt = 0; !file && errno == EEXIST && attempt < 1000; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(partial, sizeof partial, "%s.lippmann-part%d", path, attempt) <
            (int)sizeof partial)
            file = claim(partial);
    }
    /* It is renamed or removed while the lock still holds. */
    bool written = file && write(file, context) && fflush(file) == 0 && !ferror(file) &&
                   (!durable || fsync(fileno(file)) == 0) && rename(partial, path) == 0;
    int cause = errno;
    if (file && !written)
        remove(partial);
    if (file)
        fclose(file);
    return written ? LP_OK
                   : lpi_fail(error, LP_IO, "", "cannot write %.500s: %s", path, strerror(cause));
}
