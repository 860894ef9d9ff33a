import { commandLine } from '../../model/config/command.ts'
import { PinloopError } from '../../model/error.ts'
import { printable } from '../../model/printing.ts'
import type { Preview } from '../../model/services/status.ts'
import type { InputOf } from '../../server/operations/operation.ts'
import * as operations from '../../server/operations/previews.ts'
import { confirm } from '../terminal/confirm.ts'
import { colors, table } from '../terminal/format.ts'
import type { Handler } from './handler.ts'

type RunOption = { run?: string }

const NONE =
  'Nothing is up. Start the checkout with: pinloop up, or a run with: pinloop preview <run>'

const nameOf = ({ run }: Pick<Preview, 'run'>): string => run ?? '(checkout)'

function formatPreviews(previews: Preview[]): string {
  const rows = previews.flatMap((preview) =>
    preview.services.map(({ name, state, url, pid }) => [
      nameOf(preview),
      name,
      state,
      String(pid ?? ''),
      url ?? '',
    ]),
  )
  return previews.length > 0 ? table(['RUN', 'SERVICE', 'STATE', 'PID', 'URL'], rows) : NONE
}

function startHandler(
  format: (preview: Preview) => string,
): Handler<RunOption & { preset?: string; use?: string[] }> {
  return async (context, { use = [], ...input }) => {
    const variants: Record<string, string> = {}
    for (const pair of use) {
      const [, service, variant] = /^([^=]+)=(.+)$/.exec(pair) ?? []
      if (!service || !variant)
        throw new PinloopError(
          'invalid',
          '--use takes a service and its variant, such as api=staging.',
        )
      variants[service] = variant
    }
    const value = await operations.startPreview.invoke(context, { ...input, variants })
    return { value, text: format(value) }
  }
}

export const preview = startHandler(({ url }) => url)
export const up = startHandler((it) => formatPreviews([it]))

export const down: Handler<InputOf<typeof operations.stopPreviews>> = async (context, input) => {
  const { stopped: value } = await operations.stopPreviews.invoke(context, input)
  const text = value.length > 0 ? `Stopped ${value.map(nameOf).join(', ')}.` : 'It was not up.'
  return { value, text }
}

export const status: Handler<RunOption> = async (context, input) => {
  const { previews: value } = await operations.listPreviews.invoke(context, input)
  return { value, text: formatPreviews(value) }
}

export const urls: Handler<RunOption> = async (context, input) => {
  const { previews } = await operations.listPreviews.invoke(context, input)
  const value = previews.flatMap(({ run, services }) =>
    services.flatMap(({ name: service, url, namedUrl, loopbackUrl }) =>
      url ? { run, service, url, namedUrl, loopbackUrl } : [],
    ),
  )
  const rows = value.map((it) => [
    nameOf(it),
    it.service,
    it.namedUrl ?? it.url,
    it.loopbackUrl ?? '',
  ])
  const header = ['RUN', 'SERVICE', 'NAME', 'PLAIN PORT']
  return { value, text: value.length > 0 ? table(header, rows) : NONE }
}

export const logs: Handler<InputOf<typeof operations.readPreviewLogs>> = async (context, input) => {
  const { logs: value } = await operations.readPreviewLogs.invoke(context, input)
  const parts = value.map(
    ({ service, log }) =>
      `${value.length > 1 ? `${colors.bold(service)}\n` : ''}${printable(log).trimEnd()}`,
  )
  return { value, text: value.length > 0 ? parts.join('\n\n') : 'No service has run yet.' }
}

export const trust: Handler<{ yes?: boolean }> = async (_, { yes }) => {
  const { planTrust, trustAuthority } = await import('../../runner/previews/trust-certificate.ts')
  const value = planTrust()
  const question = `This lets your browser trust Pinloop's previews on this machine, by running:\n  ${commandLine(value.command)}\nGo on?`
  if (!yes && !(await confirm(question)))
    throw new PinloopError('failed', `Nothing was trusted. The certificate is ${value.certificate}`)
  await trustAuthority()
  return {
    value,
    text: `Trusted ${value.certificate}. Restart your browser. Firefox needs it imported in its own settings.`,
  }
}
