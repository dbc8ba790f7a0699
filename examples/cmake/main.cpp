// Locates a camera from a square marker: three corners give the poses, and the fourth picks one.
#include <Eigen/Geometry>
#include <cstdio>
#include <vector>

#include "marker.h"

// R and then t, column by column.
using Pose = Eigen::Matrix<double, 3, 4>;
static_assert(Pose::SizeAtCompileTime == MARKER_OUTPUT_LEN, "the outputs are R and t");

int main() {
    Eigen::Matrix<double, 3, 4> corners;
    corners << 0, 0, 1, 1,
               1, 0, 0, 1,
               0, 0, 0, 0;
    Pose truth;
    truth << Eigen::AngleAxisd(2.5, Eigen::Vector3d(3, 1, 0.5).normalized()).matrix(),
        Eigen::Vector3d(0.2, -0.1, 3);
    const Eigen::Matrix<double, 3, 4> rays =
        (truth * corners.colwise().homogeneous()).colwise().normalized();

    Eigen::Matrix<double, 3, 6> inputs;
    inputs << rays.leftCols<3>(), corners.leftCols<3>();
    Eigen::Matrix<double, MARKER_OUTPUT_LEN, MARKER_MAX_ROOTS> roots;
    std::vector<double> work(MARKER_WORK_LEN);
    const int found = marker_solve(inputs.data(), roots.data(), work.data());

    Pose best = Pose::Zero();
    double best_cosine = -1;
    for (int root = 0; root < found; root++) {
        const Eigen::Map<const Pose> pose(roots.col(root).data());
        const double cosine = (pose * corners.col(3).homogeneous()).normalized().dot(rays.col(3));
        if (cosine > best_cosine) best = pose, best_cosine = cosine;
    }
    const double error = (best - truth).norm();
    std::printf("%d poses, of which the best is off by %.0e\n", found, error);
    return error < 1e-8 ? 0 : 1;
}
