//! Pixy streams, as state machines that the kernel has checked.
