#ifndef CIA_ODEINT_SYSTEM_DETAIL_INTERACTION_HPP
#define CIA_ODEINT_SYSTEM_DETAIL_INTERACTION_HPP

#include <cia_odeint/detail/parallel.hpp>
#include <cia_odeint/system/detail/evaluation.hpp>

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

namespace cia_odeint::detail {

/// Work on the slots [first, last) of a call.
using slot_work = function_ref<void(std::size_t first, std::size_t last)>;

/// What the nodes' own dynamics do round a sum. Either may be null.
struct node_stages {
    const slot_work* before = nullptr; ///< Gives `out` its first values.
    const slot_work* after = nullptr;  ///< Is handed `out` with the sum added, perhaps again.
};

template <class Real>
void run_on_all(const evaluation<Real>& call, const slot_work* work) {
    if (work != nullptr)
        parallel_ranges(call.nodes, call.nodes * call.dimension / 2, *work);
}

/// One sum over one network, as a system runs it.
template <class Real>
class interaction {
public:
    virtual ~interaction() = default;

    virtual void add_to(const evaluation<Real>& call) const = 0;

    /// The same, between the two stages. Each gets every slot.
    virtual void add_between(const evaluation<Real>& call, node_stages stages) const {
        run_on_all(call, stages.before);
        add_to(call);
        run_on_all(call, stages.after);
    }

    /// The order in which it would like the nodes; null if it has no preference.
    virtual std::shared_ptr<const node_order> order() const = 0;
    virtual std::string describe() const = 0;

    /// About the loads that an evaluation takes, or fewer.
    virtual double loads() const { return 0; }

    /// Whether it does more than call g for each link.
    virtual bool is_shortcut() const { return false; }
};

template <class Real>
using interaction_list = std::vector<std::shared_ptr<const interaction<Real>>>;

} // namespace cia_odeint::detail

#endif
