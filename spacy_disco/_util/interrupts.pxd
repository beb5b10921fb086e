cdef int check_interrupt() except -1 nogil


cdef inline int check_interrupt_at(size_t step) except -1 nogil:
    """For a loop whose steps are too quick to look at the clock in each."""
    if step % 1024 == 1023:
        check_interrupt()
    return 0
