/** The script that the Vite plugin adds to a page. */
import { getInstance } from '../boot/instance.ts'
import type { Options } from '../options.ts'

/** The plugin writes its options in here as it serves this file. */
declare const PLUGIN_OPTIONS: Options

getInstance().configure('plugin', { ...PLUGIN_OPTIONS, development: true })
