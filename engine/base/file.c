#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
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

/* Makes a new name last. Not every file system can, so a failure is no error. */
static void sync_folder_of(char *path) {
    int folder = open(dirname(path), O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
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
    /* NFS reports a failed write only at the close. A second descriptor keeps the lock until the
     * file is renamed or removed. */
    int lock = file ? fcntl(fileno(file), F_DUPFD_CLOEXEC, 0) : -1;
    bool written = lock >= 0 && write(file, context) && fflush(file) == 0 && !ferror(file) &&
                   (!durable || fsync(lock) == 0);
    int cause = errno;
    if (file && (fclose(file) != 0 || (written && rename(partial, path) != 0)) && written) {
        written = false;
        cause = errno;
    }
    if (file && !written)
        remove(partial);
    if (lock >= 0)
        close(lock);
    if (written && durable)
        sync_folder_of(partial);
    return written ? LP_OK
                   : lpi_fail(error, LP_IO, "", "cannot write %.500s: %s", path, strerror(cause));
}
