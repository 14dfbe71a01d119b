/* Files that appear whole or not at all: they are written under another name, and then renamed. */
#pragma once

#include "base/base.h"

#include <stdio.h>

/* Returns false if it fails for a reason that the stream does not show. */
typedef bool Writer(FILE *file, void *context);

/* With `durable`, the bytes reach the disk before they replace anything. */
lp_status lpi_write_file(const char *path, Writer *write, void *context, bool durable,
                         lp_error *error);
