from libc.stdint cimport uint16_t, uint32_t

from byway._native.core cimport CHECKED, INF, i64, load_word, longs, prefetch, prefetch_once, status, u8, u64
from byway._native.memory cimport Workspace, append, vector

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

cdef enum:
    MAX_TABLE_COLUMNS = 8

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

cdef Blocks blocks_of(object shelf)
cdef void audit_read(bint inside) noexcept nogil


# An index that was opened without its checksums may hold anything, so `block_at` and `get` fall
# back on the first block or row when they are asked for one that does not exist.

cdef inline block block_at(Blocks blocks, i64 root) noexcept nogil:
    root = root if <u64>root < <u64>blocks.count else 0
    return blocks.columns + (root >> 6) * blocks.step + (root & 63) * 4


cdef inline const Column* entry(block columns, i64 column) noexcept nogil:
    return columns + (column >> 2) * 256 + (column & 3)


cdef inline i64 get(block columns, i64 column, i64 row) noexcept nogil:
    cdef const Column* c = entry(columns, column)
    if CHECKED:
        audit_read(<u64>row < c.rows)
    cdef u64 bit = c.shift + <u64>(row if <u64>row < c.rows else 0) * c.stride
    return load_word(c.data + (bit >> 3)) >> (bit & 7) & ((<u64>1 << c.width) - 1)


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
