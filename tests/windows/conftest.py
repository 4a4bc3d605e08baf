collect_ignore = ["under_wine"]  # those tests need Wine and a build, so they run only when they are named
