// Model files, and vectorised callables.
#include <cia_odeint/src/source.hpp>

#include <cia_odeint/coupling/impl/vectorised.ipp>
#include <cia_odeint/expression/detail/impl/instruction.ipp>
#include <cia_odeint/system/detail/impl/traced_dynamics.ipp>
#include <cia_odeint/text/impl/model_instance.ipp>
#include <cia_odeint/text/impl/text_function.ipp>
#include <cia_odeint/text/impl/text_model.ipp>

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define CIA_ODEINT_INSTANTIATE(Real)                                                               \
    template coupling<Real> detail::traced_coupling(const traced_function&, bool, double);         \
    template std::shared_ptr<const detail::node_function<Real>> detail::traced_node_function(      \
        const traced_function&, std::size_t, std::size_t);                                         \
    template detail::instance_data<Real> detail::instantiate(const text_model&, const network&,    \
                                                             const instance_options&);
// NOLINTEND(bugprone-macro-parentheses)

namespace cia_odeint {
CIA_ODEINT_FOR_EACH_REAL(CIA_ODEINT_INSTANTIATE)
} // namespace cia_odeint

#undef CIA_ODEINT_INSTANTIATE
