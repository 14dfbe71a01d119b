#include "checkpoint/archive.h"

#include <errno.h>
#include <float.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <zlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");

typedef struct Header {
    char magic[8];
    uint64_t version;
} Header;

typedef struct Record {
    char name[RECORD_NAME_SIZE];
    uint64_t count;
} Record;

static const Header header = {{'L', 'I', 'P', 'P', 'M', 'A', 'N', 'N'}, FORMAT_VERSION};

static void put(Archive *archive, const void *bytes, size_t size) {
    archive->checksum = crc32_z(archive->checksum, bytes, size);
    fwrite(bytes, 1, size, archive->file);
}

void lpi_begin_archive(Archive *archive) {
    archive->version = FORMAT_VERSION;
    put(archive, &header, sizeof header);
}

void lpi_begin_record(Archive *archive, const char *name, size_t count) {
    Record record = {.count = count};
    snprintf(record.name, sizeof record.name, "%s", name);
    put(archive, &record, sizeof record);
}

void lpi_put_numbers(Archive *archive, const double *numbers, size_t count) {
    put(archive, numbers, count * sizeof *numbers);
}

void lpi_end_archive(Archive *archive) {
    uint64_t checksum = archive->checksum;
    put(archive, &checksum, sizeof checksum);
}

void lpi_refuse_archive(Archive *archive, const char *format, ...) {
    char cause[300];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (archive->failure.status == LP_OK)
        lpi_fail(&archive->failure, LP_INVALID, "", "cannot load %.300s: %s", archive->path, cause);
}

static void read_whole(Archive *archive, FILE *file, Pool *pool, double largest_size) {
    struct stat found;
    Header first = {0};
    uint64_t checksum;
    size_t length = fread(&first, 1, sizeof first, file);
    if (ferror(file) || fstat(fileno(file), &found) != 0) {
        lpi_refuse_archive(archive, "%s", strerror(errno));
    } else if (length == 0 || memcmp(first.magic, header.magic, length < 8 ? length : 8) != 0) {
        lpi_refuse_archive(archive, length ? "it is not a checkpoint" : "it is empty");
    } else if (found.st_size < (off_t)(sizeof first + sizeof checksum) || found.st_size % 8 != 0) {
        lpi_refuse_archive(archive, "it is truncated or corrupt: its length is wrong");
    } else if (first.version < 1 || first.version > FORMAT_VERSION) {
        lpi_refuse_archive(archive,
                           "it is corrupt, or from a later release: its format is %llu, and this "
                           "one reads up to %d",
                           (unsigned long long)first.version, FORMAT_VERSION);
    } else if ((double)found.st_size > largest_size) {
        lpi_refuse_archive(archive,
                           "it is far larger than a checkpoint of this case's domain.cells");
    } else {
        archive->version = (int)first.version;
        archive->size = (size_t)found.st_size - sizeof checksum;
        archive->bytes = lpi_allocate(pool, archive->size, 1);
        if (lpi_pool_status(pool, &archive->failure) == LP_OK &&
            (fseek(file, 0, SEEK_SET) != 0 || fread(archive->bytes, archive->size, 1, file) != 1 ||
             fread(&checksum, sizeof checksum, 1, file) != 1 ||
             checksum != crc32_z(0, archive->bytes, archive->size)))
            lpi_refuse_archive(archive, "it is truncated or corrupt: its checksum is wrong");
    }
}

lp_status lpi_open_archive(Archive *archive, Pool *pool, double largest_size) {
    FILE *file = fopen(archive->path, "rb");
    if (!file) {
        lpi_refuse_archive(archive, "%s", strerror(errno));
        return archive->failure.status;
    }
    read_whole(archive, file, pool, largest_size);
    fclose(file);
    return archive->failure.status;
}

const double *lpi_find_record(const Archive *archive, const char *name, size_t *count) {
    for (size_t at = sizeof(Header); at + sizeof(Record) <= archive->size;) {
        const Record *record = (const Record *)(archive->bytes + at);
        at += sizeof *record;
        if (record->count > (archive->size - at) / sizeof(double))
            break;
        *count = record->count;
        if (!strncmp(record->name, name, RECORD_NAME_SIZE))
            return (const double *)(record + 1);
        at += record->count * sizeof(double);
    }
    *count = 0;
    return NULL;
}

/* Of so many planes of rows, `stride` doubles apart. */
static void transfer_planes(Archive *archive, const char *name, Rows rows, Index planes,
                            Index stride) {
    size_t wanted = (size_t)(rows.length * rows.count * planes), count;
    const double *values = NULL;
    double largest = rows.largest == 0 ? DBL_MAX : rows.largest,
           factor = pow(archive->step_ratio, rows.power);
    if (archive->pass == WRITING) {
        lpi_begin_record(archive, name, wanted);
    } else {
        values = lpi_find_record(archive, name, &count);
        bool sound = values && count == wanted;
        for (size_t k = 0; sound && archive->pass == CHECKING && !isnan(largest) && k < count; k++)
            sound = fabs(values[k] * factor) <= largest;
        if (!sound)
            lpi_refuse_archive(archive, "its record \"%s\" is missing, or does not suit this case",
                               name);
        if (!sound || archive->pass == CHECKING)
            return;
    }
    for (Index j = 0; j < rows.count * planes && rows.length > 0; j++) {
        double *row = rows.first + j % rows.count * rows.stride + j / rows.count * stride;
        if (!values)
            lpi_put_numbers(archive, row, (size_t)rows.length);
        for (Index i = 0; values && i < rows.length; i++)
            row[i] = factor * values[j * rows.length + i];
    }
}

void lpi_transfer(Archive *archive, const char *name, Rows rows) {
    transfer_planes(archive, name, rows, 1, 0);
}

long long lpi_transfer_integer(Archive *archive, const char *name, long long value, long long least,
                               long long most) {
    size_t count;
    double number = (double)value;
    lpi_transfer(archive, name, list_of(&number, 1, 0));
    const double *saved =
        archive->pass == WRITING ? &number : lpi_find_record(archive, name, &count);
    if (archive->failure.status == LP_OK && *saved >= (double)least && *saved <= (double)most)
        return (long long)*saved;
    lpi_refuse_archive(archive, "its record \"%s\" is out of range", name);
    return least;
}

void lpi_transfer_bounded_cells(Archive *archive, const char *name, const Grid *grid, double *cells,
                                int margin, int power, double largest) {
    int rows = margin > 0, planes = rows && grid->dimensions > 2;
    transfer_planes(archive, name,
                    (Rows){cells - cell_in(grid, (int[]){margin, rows, planes}),
                           grid->n[0] + 2 * margin, grid->n[1] + 2 * rows, grid->stride[1], power,
                           largest},
                    grid->n[2] + 2 * planes, grid->stride[2]);
}
