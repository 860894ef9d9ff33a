/** The entry script of the review shell's page. */
import type { ShellSettings } from '../../model/overlay-options.ts'
import { startShell } from '../shell/start.tsx'

/** The server substitutes the review shell's settings for this constant when it serves the file. */
declare const PLUGIN_OPTIONS: ShellSettings

startShell(PLUGIN_OPTIONS)
