#ifndef CIA_ODEINT_DETAIL_FUNCTION_REF_HPP
#define CIA_ODEINT_DETAIL_FUNCTION_REF_HPP

#include <type_traits>
#include <utility>

namespace cia_odeint::detail {

template <class Signature>
class function_ref;

/// A callable that is borrowed for the length of a call. Unlike std::function, it never allocates.
template <class Result, class... Arguments>
class function_ref<Result(Arguments...)> {
public:
    template <class F, class = std::enable_if_t<!std::is_same_v<F, function_ref>>>
    function_ref(const F& f)
        : object_(&f), call_([](const void* object, Arguments... arguments) -> Result {
              return (*static_cast<const F*>(object))(std::forward<Arguments>(arguments)...);
          }) {}

    Result operator()(Arguments... arguments) const {
        return call_(object_, std::forward<Arguments>(arguments)...);
    }

private:
    const void* object_;
    Result (*call_)(const void*, Arguments...);
};

} // namespace cia_odeint::detail

#endif
