"""Pictures that keep coming: screens, windows, cameras and video."""
