"""Native parsing of the two big plain formats: integer edge lists, and the body of DIMACS."""
from cpython.bytes cimport PyBytes_FromStringAndSize
from libc.stdint cimport int64_t
from libc.string cimport memchr, strchr

cdef enum:
    MOST_DIGITS = 18


cdef inline bint is_blank(unsigned char c) noexcept nogil:
    return c == b" " or c == b"\t"


cdef inline bint is_one_of(unsigned char c, const char* choices) noexcept nogil:
    return c != 0 and strchr(choices, c) != NULL


cdef inline Py_ssize_t skip_blanks(const unsigned char* line, Py_ssize_t i) noexcept nogil:
    while is_blank(line[i]):
        i += 1
    return i


cdef inline Py_ssize_t read_integer(
    const unsigned char* line, Py_ssize_t i, int64_t* value
) noexcept nogil:
    """The end of a plainly written integer at i, or -1."""
    cdef Py_ssize_t first = i
    value[0] = 0
    while b"0" <= line[i] <= b"9" and i - first < MOST_DIGITS:
        value[0] = 10 * value[0] + (line[i] - 48)
        i += 1
    if i == first or (line[first] == b"0" and i > first + 1):
        return -1
    return i if is_blank(line[i]) or line[i] == b"\n" or line[i] == 0 else -1


cdef inline int count_more_words(
    const unsigned char* line, Py_ssize_t i, Py_ssize_t end
) noexcept nogil:
    """The words from i on, up to a comment or a dictionary of attributes."""
    cdef int words = 0
    while i + 1 < end and line[i + 1] != b"#" and line[i + 1] != b"{":
        words += is_blank(line[i]) and not is_blank(line[i + 1])
        i += 1
    return words


def integer_pairs(bytes data, Py_ssize_t start, bytes tags, bytes comments) -> tuple:
    """Read lines that hold an optional tag letter, two integers, and equally many more words.

    Stops at the first other line that is neither empty nor a comment. Returns the pairs as int64,
    and the offset of that line or of the end.
    """
    # Bytes end in a zero, which stops every loop over a last line that has no line end.
    cdef const unsigned char* text = <const unsigned char*><char*>data
    cdef const char* tag_letters = tags
    cdef const char* comment_letters = comments
    cdef Py_ssize_t size = len(data), found = 0, end, i
    cdef bytes pairs = PyBytes_FromStringAndSize(NULL, 16 * (data.count(b"\n", start) + 1))
    cdef int64_t* out = <int64_t*><char*>pairs
    cdef const unsigned char* line_end
    cdef int width = -1, words
    with nogil:
        while start < size:
            line_end = <const unsigned char*>memchr(text + start, b"\n", size - start)
            end = line_end - text if line_end else size
            i = skip_blanks(text, start)
            if i < end and (b"0" <= text[i] <= b"9" or not is_one_of(text[i], comment_letters)):
                if is_one_of(text[i], tag_letters) and is_blank(text[i + 1]):
                    i = skip_blanks(text, i + 1)
                i = read_integer(text, i, &out[found])
                if i < 0:
                    break
                i = read_integer(text, skip_blanks(text, i), &out[found + 1])
                if i < 0:
                    break
                words = count_more_words(text, i, end)
                if width >= 0 and words != width:
                    break
                width = words
                found += 2
            start = end + 1
    return memoryview(pairs)[:8 * found], min(start, size)
