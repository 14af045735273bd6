#ifndef CIA_ODEINT_RUN_IMPL_SWEEP_IPP
#define CIA_ODEINT_RUN_IMPL_SWEEP_IPP

#include <cia_odeint/run/detail/study_runner.hpp>
#include <cia_odeint/run/sweep.hpp>

#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace cia_odeint {

CIA_ODEINT_INLINE sweep_result sweep(const system_maker& make, const study& plan,
                                     run_settings settings, const sweep_hooks& hooks,
                                     const study_progress* from) {
    plan.check();
    settings.check();
    return detail::study_runner(make, plan, std::move(settings), hooks, from).run();
}

CIA_ODEINT_INLINE system_maker systems_of(any_model model, const network& links, const study& plan,
                                          model_options options) {
    plan.check();
    const std::vector<std::string> names = detail::names_of(plan.parameters);
    for (const std::string& name : names)
        if (model.columns().count(name) > 0)
            detail::fail(name, " cannot be swept, since it is given for each node");
    options.observes_energy = options.observes_energy && names.empty();
    return [model = std::move(model), links, names,
            options = std::move(options)](const study_point& point) {
        any_model own = model;
        for (std::size_t k = 0; k < names.size(); ++k)
            own.set(names[k], point.values.at(k));
        model_options seeded = options;
        seeded.seed = point.seed;
        return own.on(links, seeded);
    };
}

} // namespace cia_odeint

#endif
