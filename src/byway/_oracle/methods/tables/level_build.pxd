from byway._core.native.core cimport i64, status
from byway._oracle.methods.tables.packer cimport TablePacker

cdef status begin_levels(TablePacker packer) except -1 nogil
cdef status store_mark(TablePacker packer, i64 level) except -1 nogil
cdef status store_between(TablePacker packer, i64 level) except -1 nogil
