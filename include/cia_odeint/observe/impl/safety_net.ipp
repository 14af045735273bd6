#ifndef CIA_ODEINT_OBSERVE_IMPL_SAFETY_NET_IPP
#define CIA_ODEINT_OBSERVE_IMPL_SAFETY_NET_IPP

#include <cia_odeint/observe/detail/component_reader.hpp>
#include <cia_odeint/observe/detail/sum_check.hpp>
#include <cia_odeint/observe/safety_net.hpp>
#include <cia_odeint/system/detail/system_data.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace cia_odeint::detail {

template <class Real>
std::size_t check_rows(const network_system<Real>& system, const state_view<const Real>& x,
                       double t, std::size_t rows, std::uint64_t round) {
    const std::size_t dimension = system.dimension();
    if (x.size != system.size())
        fail("the system needs ", system.size(), " values, but the state has ", x.size);
    std::vector<Real> values(x.size);
    for (std::size_t c = 0; c < dimension; ++c) {
        const component_reader<Real> read(x, system.node_count(), c);
        for (std::size_t node = 0; node < system.node_count(); ++node)
            values[node * dimension + c] = static_cast<Real>(read(node));
    }
    std::size_t compared = 0;
    std::size_t number = 0;
    access::data(system)->for_each_summand([&](const summand<Real>& part) {
        ++number;
        if (!part.stated || values.empty())
            return;
        const sum_check<Real> check(*part.stated, values, dimension, static_cast<Real>(t));
        compared = std::max(compared, check.compare(rows, round, message("sum number ", number)));
    });
    return compared;
}

template <class Real>
double cost_of_check(const network_system<Real>& system, std::size_t rows) {
    double loads = 0;
    access::data(system)->for_each_summand([&](const summand<Real>& part) {
        loads += part.stated ? 10000 + sum_check<Real>::cost(*part.stated, to_double(rows)) : 0;
    });
    return loads;
}

template <class Real>
double cost_of_evaluation(const network_system<Real>& system) {
    double loads = to_double(system.size());
    access::data(system)->for_each_summand([&](const summand<Real>& part) {
        for (const auto& sum : part.fast)
            loads += sum->loads();
    });
    return loads;
}

} // namespace cia_odeint::detail

#endif
