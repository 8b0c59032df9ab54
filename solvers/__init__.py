"""The engines that derive relations from relations."""
