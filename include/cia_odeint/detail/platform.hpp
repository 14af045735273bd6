#ifndef CIA_ODEINT_DETAIL_PLATFORM_HPP
#define CIA_ODEINT_DETAIL_PLATFORM_HPP

// What the library asks of the compiler. It comes before any header that uses vector instructions.

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) ||                                     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "cia_odeint relies on exact rounding and on NaN: compile without -ffast-math, -Ofast, \
-funsafe-math-optimizations and -fassociative-math"
#endif

// A file in a folder `impl` defines what its header declares. Header-only, the header includes it.
// With CIA_ODEINT_COMPILED, the sources in `src` do, once.
#if defined(CIA_ODEINT_COMPILED)
#define CIA_ODEINT_INLINE
#else
#define CIA_ODEINT_INLINE inline
#endif

// Code whose types depend on the width of the vectors lives in an inline namespace of this name.
// So the linker cannot take a user's copy of it for the compiled library's, if their flags differ.
#if defined(__AVX512F__)
#define CIA_ODEINT_ISA avx512
#elif defined(__AVX2__)
#define CIA_ODEINT_ISA avx2
#elif defined(__AVX__)
#define CIA_ODEINT_ISA avx
#else
#define CIA_ODEINT_ISA baseline
#endif

#include <boost/version.hpp>

#include <cstddef> // Names the standard library.

// Older versions of Boost do not know that libc++ has dropped std::unary_function. This tells them.
#if defined(_LIBCPP_VERSION) && BOOST_VERSION < 108300 && !defined(_HAS_AUTO_PTR_ETC)
#define _HAS_AUTO_PTR_ETC 0
#endif
#if defined(_LIBCPP_VERSION) && BOOST_VERSION < 108100 && !defined(BOOST_NO_CXX98_FUNCTION_BASE)
#define BOOST_NO_CXX98_FUNCTION_BASE
#endif

// In g++ 12.1 and 12.2, many AVX-512 intrinsics warn about a variable that the compiler's own
// header initialises with itself (GCC bug 105593). The library's kernels avoid those intrinsics.
// Eigen's do not, so that one header is read with the idiom allowed, unless it has been read
// already.
#if defined(__AVX512F__) && !defined(__clang__) && __GNUC__ == 12 && __GNUC_MINOR__ < 3
#if defined(_IMMINTRIN_H_INCLUDED)
#define CIA_ODEINT_DETAIL_EIGEN_KERNELS_WARN
#else
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Winit-self"
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif
#endif

#endif
