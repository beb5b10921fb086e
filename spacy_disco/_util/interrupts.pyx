"""Letting Ctrl-C stop work that runs without the GIL."""

from cpython.exc cimport PyErr_CheckSignals

from .threads import raise_if_abandoned


cdef extern from * nogil:
    """
    #include <chrono>

    static bool is_time_to_ask() {
        using Clock = std::chrono::steady_clock;
        thread_local Clock::time_point asked = Clock::now();
        const Clock::time_point now = Clock::now();
        if (now - asked < std::chrono::milliseconds(200)) return false;
        asked = now;
        return true;
    }
    """
    bint is_time_to_ask()


cdef int check_interrupt() except -1 nogil:
    """Raise what a signal's handler raises, or stop a worker whose caller has gone.

    It takes the GIL only a few times a second, since other threads may make it wait.
    """
    if is_time_to_ask():
        _ask()
    return 0


cdef int _ask() except -1 with gil:
    PyErr_CheckSignals()
    raise_if_abandoned()
    return 0
