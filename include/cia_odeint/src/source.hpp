#ifndef CIA_ODEINT_SRC_SOURCE_HPP
#define CIA_ODEINT_SRC_SOURCE_HPP

// The start of each source of the compiled library.

#if !defined(CIA_ODEINT_COMPILED)
#error "compile these sources, and every file that uses them, with -DCIA_ODEINT_COMPILED"
#endif

// Eigen aligns its arrays by the vector instructions at hand. Under a name of its own, the
// library's copy cannot be mixed up with that of a user whose flags differ.
#define Eigen cia_odeint_eigen

/// Expands a list of explicit instantiations for both precisions.
#define CIA_ODEINT_FOR_EACH_REAL(list) list(double) list(float)

#endif
