"""Matrices as users hold them, read into columns. No library is imported here that the user did not load."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from os import PathLike
from typing import Any

import numpy as np

from .._base.columns import Columns
from .._base.limits import MAX_ENTRIES, MAX_ROWS, check_limit, check_shape
from .._errors import InvalidInput
from .entries import coerced_columns, columns_from_entries, exact_array, object_array
from .fields import Field, as_field
from .finite import field_of
from .frames import frame_cells
from .integers import Array
from .numbers import describe, is_instance, is_table
from .sparse import starts_of


def matrix_field(matrix: Any, field: Any = None) -> Field:
    """The field that is given, or else the one that the matrix carries, or else Q."""
    finite = field_of(matrix)
    if finite is not None:
        carried = Field(finite.name)
        if field is not None and as_field(field) != carried:
            raise InvalidInput(
                f"field: the matrix is over {carried}, not {as_field(field)}; leave `field` out, "
                "or pass plain integers"
            )
        return carried
    if field is None and _is_domain_matrix(matrix):
        return Field(matrix.domain.get_field())
    return as_field("Q" if field is None else field)


def matrix_columns(matrix: Any, field: Field) -> Columns:
    """The matrix over the field. The result shares no memory with a matrix of the user's."""
    return coerced_columns(_raw_columns(matrix), field)


def _raw_columns(matrix: Any) -> Columns:
    if isinstance(matrix, Columns):
        check_shape(matrix.rows, matrix.width, "matrix")
        return matrix
    if is_instance(matrix, "scipy.sparse", "sparray", "spmatrix"):
        return _from_scipy(matrix)
    if _is_domain_matrix(matrix):
        return _from_cells(matrix.shape, matrix.to_Matrix().todok())
    if is_instance(matrix, "sympy", "MatrixBase"):
        return _from_cells(matrix.shape, matrix.todok())
    if is_instance(matrix, "flint", "fmpz_mat", "fmpq_mat", "nmod_mat", "fmpz_mod_mat"):
        shape = matrix.nrows(), matrix.ncols()
        check_shape(*shape, "matrix", dense=True)
        entries = matrix.entries()
        if not is_instance(matrix, "flint", "fmpq_mat"):
            entries = list(map(int, entries))
        return _from_dense(exact_array(entries).reshape(shape))
    if is_instance(matrix, "numpy.ma", "MaskedArray") and matrix.mask.any():
        raise InvalidInput("matrix: some entries are masked; fill them first")
    if hasattr(matrix, "__array__"):
        return _from_array(frame_cells(matrix) if is_table(matrix) else np.asarray(matrix))
    return _from_rows(matrix)


def _is_domain_matrix(matrix: object) -> bool:
    return is_instance(matrix, "sympy.polys.matrices", "DomainMatrix")


def _check_dimensions(shape: tuple[int, ...], *, dense: bool) -> None:
    if len(shape) != 2:
        raise InvalidInput(f"matrix: expected two dimensions, not the shape {shape}")
    check_shape(int(shape[0]), int(shape[1]), "matrix", dense=dense)


def _from_array(array: Array) -> Columns:
    _check_dimensions(array.shape, dense=True)
    if array.dtype == object:
        array = exact_array(array.ravel().tolist()).reshape(array.shape)
    return _from_dense(array)


def _from_dense(array: Array) -> Columns:
    if array.dtype.kind in "biuf":
        stored = array != 0
    elif array.dtype == object:  # only a plain 0 is surely zero before the field has seen it
        flags = [type(value) is not int or value != 0 for value in array.ravel().tolist()]
        stored = np.array(flags, dtype=bool).reshape(array.shape)
    else:
        stored = np.ones(array.shape, dtype=bool)
    rows = array.shape[0]
    stored = np.ascontiguousarray(stored.T)
    starts = starts_of(np.count_nonzero(stored, axis=1))
    indices = np.broadcast_to(np.arange(rows, dtype=np.int32), stored.shape)[stored]
    return Columns(rows, starts, indices, array.T[stored])


def _from_rows(matrix: Any) -> Columns:
    if isinstance(matrix, Iterator):  # such as zip(*columns)
        matrix = list(islice(matrix, MAX_ROWS + 1))
    elif is_instance(matrix, "sympy", "NDimArray"):
        matrix = matrix.tolist()
    if not _is_sequence(matrix):
        hint = "; read_problem reads a file" if isinstance(matrix, str | PathLike) else ""
        raise InvalidInput(
            f"matrix: expected a sequence of rows or an array, not {type(matrix).__name__}{hint}"
        )
    check_shape(len(matrix), 0, "matrix")
    width = 0
    for index, row in enumerate(matrix):
        if not _is_sequence(row):
            raise InvalidInput(f"matrix[{index}]: expected a row of entries, not {describe(row)}")
        if index == 0:
            width = len(row)
            check_shape(len(matrix), width, "matrix", dense=True)
        if len(row) != width:
            raise InvalidInput(f"matrix[{index}]: its length is {len(row):,}, but that of row 0 is {width:,}")
    rows = [_row_array(row) for row in matrix]
    common = object if len({row.dtype for row in rows}) > 1 else None
    return _from_dense(np.array(rows, dtype=common).reshape(len(matrix), width))


def _row_array(row: Any) -> Array:
    is_plain = type(row) is np.ndarray and (row.dtype.kind in "biu" or row.dtype == np.float64)
    return row if is_plain else exact_array(row)


def _is_sequence(value: object) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1
    return isinstance(value, Sequence) and not isinstance(value, str | bytes)


def _from_scipy(matrix: Any) -> Columns:
    _check_dimensions(matrix.shape, dense=False)
    check_limit(matrix.nnz, MAX_ENTRIES, "entries", "matrix")
    try:
        matrix = matrix.copy()
        if hasattr(matrix, "check_format"):  # SciPy's constructors do not check that indices are in range
            matrix.check_format()
    except ValueError as error:
        raise InvalidInput(f"matrix: this sparse matrix is malformed: {error}") from None
    if matrix.format in ("csr", "csc"):  # converting between these two keeps duplicates apart
        matrix = matrix.tocsc()
        if matrix.has_canonical_format:
            return Columns(matrix.shape[0], matrix.indptr, matrix.indices, matrix.data)
    entries = matrix.tocoo()
    return columns_from_entries(matrix.shape, entries.row, entries.col, entries.data)


def _from_cells(shape: tuple[int, int], cells: Mapping[tuple[int, int], Any]) -> Columns:
    _check_dimensions(shape, dense=False)
    places = np.array(list(cells), dtype=np.int64).reshape(-1, 2)
    return columns_from_entries(shape, places[:, 0], places[:, 1], object_array(list(cells.values())))
