#ifndef CIA_ODEINT_DETAIL_ACCESS_HPP
#define CIA_ODEINT_DETAIL_ACCESS_HPP

#include <utility>

namespace cia_odeint::detail {

/// The library's own way into the public classes, which keeps internals out of their interfaces.
struct access {
    template <class Public, class... Arguments>
    static Public make(Arguments&&... arguments) {
        return Public(std::forward<Arguments>(arguments)...);
    }
    template <class Public>
    static auto& data(Public& object) {
        return object.data_;
    }
    template <class Public>
    static const auto& order(const Public& object) {
        return object.order_;
    }
    template <class Public>
    static const auto& offsets(const Public& object) {
        return object.offsets();
    }
};

} // namespace cia_odeint::detail

#endif
