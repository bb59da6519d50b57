#include <doctest/doctest.h>

#include <fstream>
#include <map>
#include <random>

#include "system/system.hpp"

#ifdef __linux__
#include <sched.h>
#endif

namespace {

/// Of 64 cores, on a system that has these files.
std::size_t cores_with(const std::map<std::string, std::string>& files) {
  const auto root = std::filesystem::temp_directory_path() / std::to_string(std::random_device()());
  for (const auto& [name, text] : files) {
    create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  }
  const std::size_t cores = sobbo::system::within_cgroups(64, root / "list", root);
  remove_all(root);
  return cores;
}

}  // namespace

TEST_CASE("the cores respect the quota of a cgroup and of its ancestors") {
  CHECK(cores_with({}) == 64);
  CHECK(cores_with({{"list", "0::/\n"}, {"cpu.max", "max 100000\n"}}) == 64);
  CHECK(cores_with({{"list", "0::/\n"}, {"cpu.max", "150000 100000\n"}}) == 2);
  CHECK(cores_with({{"list", "0::/a/b\n"},
                    {"a/cpu.max", "300000 100000\n"},
                    {"a/b/cpu.max", "800000 100000\n"}}) == 3);
  for (const auto& [quota, cores] : std::map<std::string, std::size_t>{{"-1", 64}, {"50000", 1}}) {
    CHECK(cores_with({{"list", "3:cpuset:/\n2:cpu,cpuacct:/job\n"},
                      {"cpu,cpuacct/job/cpu.cfs_quota_us", quota},
                      {"cpu,cpuacct/job/cpu.cfs_period_us", "100000"}}) == cores);
  }
}

#ifdef __linux__
TEST_CASE("the cores respect the affinity mask") {
  cpu_set_t all;
  REQUIRE(sched_getaffinity(0, sizeof all, &all) == 0);
  cpu_set_t one{};
  CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
  REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
  CHECK(sobbo::system::usable_cores() == 1);
  sched_setaffinity(0, sizeof all, &all);
}
#endif

TEST_CASE("ranks divide the cores that they may run on") {
  using sobbo::system::share_of_cores;
  using Cores = std::vector<int>;
  CHECK(share_of_cores(Cores{1, 1, 0, 0}, Cores{2, 2, 0, 0}) == 0.5);
  CHECK(share_of_cores(Cores{1, 1, 0, 0}, Cores{1, 1, 1, 1}) == 1);
  CHECK(share_of_cores(Cores{1, 1, 1, 1}, Cores{2, 2, 1, 1}) == 0.75);
}
