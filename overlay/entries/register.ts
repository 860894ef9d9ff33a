/** Apps without the plugin import this before React: bippy's DevTools hook must be installed when React loads. */
import 'bippy/install-hook-only'
