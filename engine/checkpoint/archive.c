#include "checkpoint/archive.h"

#include <errno.h>
#include <float.h>
#include <stdarg.h>
#include <sys/mman.h>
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

static const Header header = {{'L', 'I', 'P', 'P', 'M', 'A', 'N', 'N'}, 0};

enum { CHUNK_SIZE = 1 << 22 }; /* in bytes, that are checked or written at a time */

/* A CRC is linear, so that of the file is the exclusive or of its pieces', each carried to the end.
 */
static void check_piece(Archive *archive, size_t offset, const unsigned char *bytes, size_t size) {
    archive->checksum = crc32_combine(archive->checksum, size ? crc32_z(0, bytes, size) : 0,
                                      (z_off_t)(offset + size - archive->checked));
    archive->checked = offset + size;
}

static uint64_t whole_checksum(Archive *archive) {
    int64_t bits[32];
    uint64_t checksum = 0;
    check_piece(archive, archive->size, NULL, 0);
    for (int k = 0; k < COUNT(bits); k++)
        bits[k] = (int64_t)(archive->checksum >> k & 1);
    lpi_add_counts(archive->grid, bits, COUNT(bits));
    for (int k = 0; k < COUNT(bits); k++)
        checksum |= (uint64_t)(bits[k] & 1) << k;
    return checksum;
}

static void flush(Archive *archive, size_t next_offset) {
    check_piece(archive, archive->offset, archive->bytes, archive->pending);
    lpi_write_at(archive->file, archive->offset, archive->bytes, archive->pending);
    archive->offset = next_offset;
    archive->pending = 0;
}

static void put(Archive *archive, bool is_own, size_t offset, const void *bytes, size_t size) {
    for (size_t done = 0, part;
         archive->bytes && done < size && (is_own || rank_in(archive->grid->team) == 0);
         done += part) {
        if (offset + done != archive->offset + archive->pending || archive->pending == CHUNK_SIZE)
            flush(archive, offset + done);
        part = (size_t)lesser((double)(size - done), (double)(CHUNK_SIZE - archive->pending));
        memcpy(archive->bytes + archive->pending, (const char *)bytes + done, part);
        archive->pending += part;
    }
}

void lpi_begin_archive(Archive *archive) {
    archive->version = archive->grid->coarser ? NESTED_FORMAT : UNIFORM_FORMAT;
    Header own = header;
    own.version = (uint64_t)archive->version;
    archive->bytes = malloc(CHUNK_SIZE);
    archive->file->failure = archive->bytes ? 0 : ENOMEM;
    put(archive, false, 0, &own, archive->size = sizeof own);
}

void lpi_begin_record(Archive *archive, const char *name, size_t count) {
    Record record = {.count = count};
    snprintf(record.name, sizeof record.name, "%s", name);
    put(archive, false, archive->size, &record, sizeof record);
    archive->record = archive->size + sizeof record;
    archive->size = archive->record + count * sizeof(double);
}

void lpi_put_numbers(Archive *archive, int64_t place, const double *numbers, size_t count) {
    put(archive, false, archive->record + (size_t)place * sizeof *numbers, numbers,
        count * sizeof *numbers);
}

void lpi_put_own_numbers(Archive *archive, int64_t place, const double *numbers, size_t count) {
    put(archive, true, archive->record + (size_t)place * sizeof *numbers, numbers,
        count * sizeof *numbers);
}

void lpi_end_archive(Archive *archive) {
    if (archive->failure.status != LP_OK) /* only memory can have run out */
        archive->file->failure = ENOMEM;
    flush(archive, archive->size);
    uint64_t checksum = whole_checksum(archive);
    put(archive, false, archive->size, &checksum, sizeof checksum);
    flush(archive, 0);
    free(archive->bytes);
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

/* The pages that have been read need not stay in this process. */
static void forget_pages(const Archive *archive) {
    madvise(archive->bytes, archive->size, MADV_DONTNEED);
}

static void map_file(Archive *archive, FILE *file) {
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
    } else if (first.version < 1 || first.version > NESTED_FORMAT) {
        lpi_refuse_archive(archive,
                           "it is corrupt, or from a later release: its format is %llu, and this "
                           "one reads up to %d",
                           (unsigned long long)first.version, NESTED_FORMAT);
    } else {
        void *bytes = mmap(NULL, (size_t)found.st_size, PROT_READ, MAP_PRIVATE, fileno(file), 0);
        if (bytes == MAP_FAILED)
            lpi_refuse_archive(archive, "%s", strerror(errno));
        archive->bytes = bytes == MAP_FAILED ? NULL : bytes;
        archive->version = (int)first.version;
        archive->size = (size_t)found.st_size - sizeof checksum;
    }
}

lp_status lpi_open_archive(Archive *archive) {
    FILE *file = fopen(archive->path, "rb");
    if (file) {
        map_file(archive, file);
        fclose(file);
    } else {
        lpi_refuse_archive(archive, "%s", strerror(errno));
    }
    TRY(archive_status(archive));
    size_t rank = (size_t)rank_in(archive->grid->team),
           ranks = (size_t)size_of(archive->grid->team);
    size_t first = archive->size * rank / ranks, end = archive->size * (rank + 1) / ranks;
    for (size_t at = first; at < end; at += CHUNK_SIZE) {
        check_piece(archive, at, archive->bytes + at,
                    end - at < CHUNK_SIZE ? end - at : CHUNK_SIZE);
        forget_pages(archive);
    }
    if (*(const uint64_t *)(archive->bytes + archive->size) != whole_checksum(archive))
        lpi_refuse_archive(archive, "it is truncated or corrupt: its checksum is wrong");
    return archive_status(archive);
}

void lpi_close_archive(Archive *archive) {
    lpi_release(&archive->pool);
    if (archive->bytes)
        munmap(archive->bytes, archive->size + sizeof(uint64_t));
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

static void refuse_record(Archive *archive, const char *name) {
    lpi_refuse_archive(archive, "its record \"%s\" is missing, or does not suit this case", name);
}

/* Writes its heading; or else returns its values, if it has so many. */
const double *lpi_begin_transfer(Archive *archive, const char *name, size_t wanted) {
    size_t count;
    if (archive->pass == WRITING) {
        lpi_begin_record(archive, name, wanted);
        return NULL;
    }
    const double *values = lpi_find_record(archive, name, &count);
    if (!values || count != wanted)
        refuse_record(archive, name);
    return count == wanted ? values : NULL;
}

/* Checks or reads one of the rows. */
static void take_row(Archive *archive, const char *name, const Rows *rows, Index offset,
                     const double *saved) {
    double largest = rows->largest == 0 ? DBL_MAX : rows->largest,
           factor = archive->step_ratio == 1 ? 1 : pow(archive->step_ratio, rows->power);
    for (Index i = 0; i < rows->length; i++) {
        if (archive->pass == READING)
            rows->first[offset + i] = factor * saved[i];
        else if (!isnan(largest) && !(fabs(factor * saved[i]) <= largest))
            refuse_record(archive, name);
    }
}

void lpi_transfer(Archive *archive, const char *name, Rows rows) {
    const double *saved = lpi_begin_transfer(archive, name, (size_t)(rows.length * rows.count));
    for (Index j = 0; j < rows.count && rows.length > 0; j++) {
        if (archive->pass == WRITING)
            lpi_put_numbers(archive, j * rows.length, rows.first + j * rows.stride,
                            (size_t)rows.length);
        else if (saved)
            take_row(archive, name, &rows, j * rows.stride, saved + j * rows.length);
    }
}

void lpi_transfer_items(Archive *archive, const char *name, Rows rows, const CellList *const *lists,
                        int count) {
    int64_t total = 0, before = 0;
    for (int n = 0; n < count; n++)
        total += lists[n]->total;
    const double *saved = lpi_begin_transfer(archive, name, (size_t)total);
    for (Index n = 0, start = 0; n < count; before += lists[n]->total, start += lists[n++]->count) {
        const Item *items = lists[n]->items;
        if (archive->pass == WRITING)
            FOR_OWN (k, *lists[n])
                lpi_put_own_numbers(archive, before + items[k].place,
                                    rows.first + (start + k) * rows.stride, 1);
        for (int k = 0; saved && k < lists[n]->count; k++)
            take_row(archive, name, &rows, (start + k) * rows.stride,
                     saved + before + items[k].place);
    }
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

void lpi_transfer_stretch(Archive *archive, const Grid *grid, const char *name, const Field *field,
                          double *first, Index length, int64_t place, const double *saved) {
    const Rows row = {first, length, .power = field->power,
                      .largest = field->largest > 0 ? field->largest : 1e100};
    if (archive->pass == WRITING)
        (grid->team ? lpi_put_own_numbers : lpi_put_numbers)(archive, place, first, (size_t)length);
    else if (saved)
        take_row(archive, name, &row, 0, saved + place);
}

void lpi_transfer_cells(Archive *archive, const Grid *grid, const Field *field, int number,
                        double *cells) {
    char name[RECORD_NAME_SIZE];
    snprintf(name, sizeof name, field->name, number);
    if (archive->layout && field->extent != ON_WHOLE_GRID) {
        lpi_transfer_nested_cells(archive, name, field, cells);
        return;
    }
    const Box box = whole_box(grid, field->margin > 0, field->margin > 0);
    const Index length = grid->n[0] + 2 * field->margin, height = box.high[1] - box.low[1];
    const double *saved =
        lpi_begin_transfer(archive, name, (size_t)(length * height * (box.high[2] - box.low[2])));
    FOR_ROWS_NEAR (at, grid, box, 0)
        lpi_transfer_stretch(archive, grid, name, field,
                             cells + origin_of(grid, at) - field->margin, length,
                             ((at[2] - box.low[2]) * height + at[1] - box.low[1]) * length, saved);
    if (archive->pass == READING)
        lpi_mark_written(grid, cells, 0);
    if (archive->pass != WRITING)
        forget_pages(archive);
}

void lpi_transfer_fields(Archive *archive, const Field *table, void *module, int number) {
    for (const Field *field = table; field->name; field++)
        for (int k = 0; *field->name && k < components_of(field, archive->grid->dimensions); k++)
            lpi_transfer_cells(archive, archive->grid, field, number + field->first_number + k,
                               arrays_of(field, module)[k]);
}
