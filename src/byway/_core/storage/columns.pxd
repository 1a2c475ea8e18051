from libc.stdint cimport uint16_t, uint32_t

from byway._core.native.core cimport CHECKED, INF, i64, load_word, longs, prefetch, prefetch_once, status, u8, u64
from byway._core.native.memory cimport Workspace, append, vector

# Row r of a column is `width` bits, starting `shift + r * stride` bits after `data`.
cdef struct Column:
    const u8* data
    uint32_t rows
    uint16_t stride
    u8 shift
    u8 width

# The columns that belong to one root.
ctypedef const Column* block

# The blocks of all roots. Queries read the same few columns of ever different roots, so directories
# are tiled: one page has a cache line of four columns for each of 64 roots. `step` is a tile's size.
cdef struct Blocks:
    const Column* columns
    i64 step
    i64 count
    u8* used  # by root: whether its block has been asked for; NULL unless the table set is checked as it is read

# Where one value lies.
cdef struct Cell:
    const u8* data
    uint32_t shift
    uint32_t width

cdef struct Stream:
    const u8* data
    u64 size  # in bits

cdef enum:
    MAX_TABLE_COLUMNS = 8
    STREAM_WORD = 56

cdef class BlockWriter(Workspace):
    cdef vector columns
    cdef i64 column_count
    cdef i64 table_count
    cdef longs _table_of
    cdef Column* _packed
    cdef longs _members
    cdef longs rows(self, i64 column, i64 count) except NULL nogil
    cdef i64 _measure(self) except -1 nogil
    cdef i64 _gather(self, i64 table) except -1 nogil
    cdef status _write(self, u8* data) except -1 nogil
    cdef bytes pack(self)

cdef Blocks blocks_of(object table_set)
cdef void audit_read(bint inside) noexcept nogil


# An index that was opened without its checksums may hold anything, so `block_at` and `get` fall
# back on the first block or row when they are asked for one that does not exist.

cdef inline block block_at(Blocks blocks, i64 root) noexcept nogil:
    root = root if <u64>root < <u64>blocks.count else 0
    if blocks.used:
        blocks.used[root] = True
    return blocks.columns + (root >> 6) * blocks.step + (root & 63) * 4


cdef inline const Column* entry(block columns, i64 column) noexcept nogil:
    return columns + (column >> 2) * 256 + (column & 3)


cdef inline Cell locate(block columns, i64 column, i64 row) noexcept nogil:
    cdef const Column* c = entry(columns, column)
    if CHECKED:
        audit_read(<u64>row < c.rows)
    cdef u64 bit = c.shift + <u64>(row if <u64>row < c.rows else 0) * c.stride
    return Cell(c.data + (bit >> 3), bit & 7, c.width)


cdef inline i64 value_in(Cell cell) noexcept nogil:
    return load_word(cell.data) >> cell.shift & ((<u64>1 << cell.width) - 1)


cdef inline i64 get(block columns, i64 column, i64 row) noexcept nogil:
    return value_in(locate(columns, column, row))


cdef inline void expect(block columns, i64 column, i64 row) noexcept nogil:
    """Starts to load a cell and the rest of its row. A read takes 8 bytes, so they may span two lines."""
    cdef const Column* c = entry(columns, column)
    cdef const u8* cell = c.data + ((c.shift + <u64>row * c.stride) >> 3)
    prefetch_once(cell)
    prefetch_once(cell + 7 + (c.stride >> 3))


cdef inline void expect_directory(block columns, i64 first, i64 last) noexcept nogil:
    """Starts to load the directory entries of some columns. Four fill a cache line."""
    for line in range(first >> 2, (last >> 2) + 1):
        prefetch(entry(columns, 4 * line))


# A length (a distance or an excess) is stored plus one, so that "cut off" is 0 and widens no column.

cdef inline i64 stored(i64 length) noexcept nogil:
    return (length + 1) & INF


cdef inline i64 length_of(i64 value) noexcept nogil:
    return (value - 1) & INF


cdef inline i64 get_length(block columns, i64 column, i64 row) noexcept nogil:
    return length_of(get(columns, column, row))


cdef inline status add(BlockWriter writer, i64 column, i64 value) except -1 nogil:
    return append(writer.columns + column, value)


cdef inline status add_length(BlockWriter writer, i64 column, i64 length) except -1 nogil:
    return append(writer.columns + column, stored(length))


cdef inline void put(BlockWriter writer, i64 column, i64 row, i64 value) noexcept nogil:
    writer.columns[column].at[row] = value


cdef inline i64 next_row(BlockWriter writer, i64 column) noexcept nogil:
    return writer.columns[column].size


# A stream is a table of one column whose rows, of STREAM_WORD bits, run on into each other. Its fields
# have any width up to 57 bits. Its last row is all ones, which fixes the width and pads the last read.

cdef inline i64 stream_size(BlockWriter writer, i64 column, i64 spare) noexcept nogil:
    """In bits. `spare` counts those that the last row has left."""
    return next_row(writer, column) * STREAM_WORD - spare


cdef inline status add_bits(BlockWriter writer, i64 column, i64* spare, u64 value, i64 width) except -1 nogil:
    cdef vector words = writer.columns + column
    cdef i64 taken
    while width:
        if not spare[0]:
            append(words, 0)
            spare[0] = STREAM_WORD
        taken = min(width, spare[0])
        words.at[words.size - 1] |= (value & ((<u64>1 << taken) - 1)) << (STREAM_WORD - spare[0])
        value >>= taken
        width -= taken
        spare[0] -= taken
    return 0


cdef inline status end_stream(BlockWriter writer, i64 column) except -1 nogil:
    return add(writer, column, (<i64>1 << STREAM_WORD) - 1) if next_row(writer, column) else 0


cdef inline Stream stream_of(block columns, i64 column) noexcept nogil:
    cdef const Column* c = entry(columns, column)
    return Stream(c.data, max(<i64>c.rows - 1, 0) * c.stride)


cdef inline i64 get_bits(Stream stream, i64 bit, i64 width) noexcept nogil:
    if CHECKED:
        audit_read(<u64>bit <= stream.size)
    cdef u64 place = min(<u64>bit, stream.size)
    return load_word(stream.data + (place >> 3)) >> (place & 7) & ((<u64>1 << width) - 1)


cdef inline void expect_bits(Stream stream, i64 bit) noexcept nogil:
    prefetch(stream.data + (bit >> 3))
