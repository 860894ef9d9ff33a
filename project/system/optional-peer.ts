import { PinloopError } from '../../model/error.ts'

/** Imports an optional peer dependency. If it is missing, the error names the package to install. */
export function importPeer<Module>(
  load: () => Promise<Module>,
  name: string,
  purpose: string,
): Promise<Module> {
  return load().catch((error: NodeJS.ErrnoException) => {
    if (!error.code?.endsWith('MODULE_NOT_FOUND')) throw error
    throw new PinloopError(
      'not-ready',
      `${purpose} needs a package that is not installed. Add it with: npm install ${name}`,
    )
  })
}
