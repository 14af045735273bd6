#ifndef CIA_ODEINT_STATE_DETAIL_INDEX_ITERATOR_HPP
#define CIA_ODEINT_STATE_DETAIL_INDEX_ITERATOR_HPP

#include <boost/iterator/iterator_facade.hpp>

#include <cstddef>
#include <iterator>
#include <type_traits>

namespace cia_odeint::detail {

/// Walks the values of a `network_state` by the indices of a plain vector.
template <class State, class Value>
class index_iterator : public boost::iterator_facade<index_iterator<State, Value>, Value,
                                                     std::random_access_iterator_tag> {
public:
    index_iterator() = default;
    index_iterator(State& state, std::size_t index)
        : state_(&state), index_(static_cast<std::ptrdiff_t>(index)) {}

    template <class Mutable, class Other,
              class = std::enable_if_t<std::is_same_v<const Mutable, State>>>
    index_iterator(const index_iterator<Mutable, Other>& other)
        : state_(other.state_), index_(other.index_) {}

private:
    friend class boost::iterator_core_access;
    template <class, class>
    friend class index_iterator;

    Value& dereference() const {
        return state_->data_.values[state_->offset(static_cast<std::size_t>(index_))];
    }
    void increment() { ++index_; }
    void decrement() { --index_; }
    void advance(std::ptrdiff_t steps) { index_ += steps; }

    template <class Other>
    bool equal(const Other& other) const {
        return index_ == other.index_;
    }
    template <class Other>
    std::ptrdiff_t distance_to(const Other& other) const {
        return other.index_ - index_;
    }

    State* state_ = nullptr;
    std::ptrdiff_t index_ = 0;
};

} // namespace cia_odeint::detail

#endif
