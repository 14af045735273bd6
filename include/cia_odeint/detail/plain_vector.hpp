#ifndef CIA_ODEINT_DETAIL_PLAIN_VECTOR_HPP
#define CIA_ODEINT_DETAIL_PLAIN_VECTOR_HPP

#include <cia_odeint/detail/platform.hpp>

#include <boost/config.hpp>

#include <cstddef>
#include <cstring>

namespace cia_odeint::detail {

/// The compilers' own vector type. With it, the kernels do without the intrinsics that
/// platform.hpp describes.
template <class T, std::size_t Size>
struct plain_vector {
    using type [[gnu::vector_size(Size * sizeof(T))]] = T;
};

template <class To, class From>
BOOST_FORCEINLINE To same_bits(const From& from) {
    static_assert(sizeof(To) == sizeof(From));
    To to;
    std::memcpy(static_cast<void*>(&to), &from, sizeof to);
    return to;
}

} // namespace cia_odeint::detail

#endif
