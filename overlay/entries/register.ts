/** Without the plugin, import this before React: bippy needs its hook in place when React loads. */
import 'bippy/install-hook-only'
