// With WITH_DERIVATIVE this must not compile, and the compiler must say why.
#include <boost/math/differentiation/autodiff.hpp>
#include <eccmodes/selection.hpp>

#ifdef WITH_DERIVATIVE
using Real = boost::math::differentiation::autodiff_fvar<double, 1>;
#else
using Real = double;
#endif

auto selected(const eccmodes::Binary<Real>& binary) { return eccmodes::select_harmonics(binary, 1e-4); }
