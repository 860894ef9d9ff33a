/** The review shell's page. */
import type { ShellSettings } from '../../model/overlay-options.ts'
import { startShell } from '../shell/start.tsx'

/** The server writes the settings in here as it serves this file. */
declare const PLUGIN_OPTIONS: ShellSettings

startShell(PLUGIN_OPTIONS)
