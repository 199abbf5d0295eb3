//! First-class environments, as a front end of the kernel.
