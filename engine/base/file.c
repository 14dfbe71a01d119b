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

/* A file under its first name. */
typedef struct Draft {
    char partial[4200];
    FILE *file;
} Draft;

static void begin_draft(Draft *draft, const char *path) {
    errno = EEXIST;
    for (int attempt = 0; !draft->file && errno == EEXIST && attempt < 1000; attempt++) {
        errno = ENAMETOOLONG;
        if (snprintf(draft->partial, sizeof draft->partial, "%s.lippmann-part%d", path, attempt) <
            (int)sizeof draft->partial)
            draft->file = claim(draft->partial);
    }
}

static lp_status end_draft(Draft *draft, const char *path, bool written, bool durable,
                           lp_error *error) {
    FILE *file = draft->file;
    /* NFS reports a failed write only at the close. A second descriptor keeps the lock until the
     * file is renamed or removed. */
    int lock = file ? fcntl(fileno(file), F_DUPFD_CLOEXEC, 0) : -1;
    written = written && lock >= 0 && fflush(file) == 0 && !ferror(file) &&
              (!durable || fsync(lock) == 0);
    int cause = errno;
    if (file && (fclose(file) != 0 || (written && rename(draft->partial, path) != 0)) && written) {
        written = false;
        cause = errno;
    }
    if (file && !written)
        remove(draft->partial);
    if (lock >= 0)
        close(lock);
    if (written && durable)
        sync_folder_of(draft->partial);
    return written ? LP_OK
                   : lpi_fail(error, LP_IO, "", "cannot write %.500s: %s", path, strerror(cause));
}

lp_status lpi_write_file(const char *path, Writer *write, void *context, bool durable,
                         lp_error *error) {
    Draft draft = {0};
    begin_draft(&draft, path);
    return end_draft(&draft, path, draft.file && write(draft.file, context), durable, error);
}

void lpi_append(SharedFile *file, const void *bytes, size_t size) {
    int64_t total, offset = file->size + lpi_count_before(file->team, (int64_t)size, &total);
    if (file->team)
        file->failed |= !file->team->write(file->team, offset, bytes, size);
    else if (size > 0)
        fwrite(bytes, 1, size, file->stream);
    file->size += total;
}

/* The first rank makes the draft, and names it at the end. */
lp_status lpi_write_shared_file(Team *team, const char *path, SharedWriter *write, void *context,
                                bool durable, lp_error *error) {
    Draft draft = {0};
    bool first = rank_in(team) == 0;
    if (first)
        begin_draft(&draft, path);
    TRY(lpi_agree(team, first && !draft.file ? end_draft(&draft, path, false, false, error) : LP_OK,
                  error));
    lpi_pool_words(team, draft.partial, sizeof draft.partial);
    SharedFile file = {team, draft.file, 0, false};
    file.failed = team && lpi_any(team, !team->open(team, draft.partial));
    if (!file.failed) {
        write(&file, context);
        file.failed = team && lpi_any(team, !team->close(team) || file.failed);
    }
    errno = file.failed ? EIO : errno;
    return lpi_agree(team, first ? end_draft(&draft, path, !file.failed, durable, error) : LP_OK,
                     error);
}
