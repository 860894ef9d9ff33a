import { plural } from '../../model/printing.ts'
import * as live from '../../server/operations/live.ts'
import type { InputOf } from '../../server/operations/operation.ts'
import { formatAgentEvent } from '../terminal/format.ts'
import { untilStopped } from '../terminal/stop-signals.ts'
import { type Handler, handlerFor } from './handler.ts'

export const listen: Handler<InputOf<typeof live.listen>> = async (context, input) => {
  const value = await untilStopped((signal) => live.listen.invoke({ ...context, signal }, input))
  return { value, text: value ? formatAgentEvent(value) : 'Nothing happened.' }
}

export const ask = handlerFor(
  live.askQuestion,
  ({ id }) => `Asked ${id}. Wait for the answer with: pinloop listen`,
)

export const remark = handlerFor(live.addRemark, () => 'Open pages show it.')

export const reload = handlerFor(live.reloadPages, () => 'Asked open pages to reload.')

export const send: Handler = async (context) => {
  const { annotations: value } = await live.sendHeldNotes.invoke(context, {})
  return { value, text: `Sent ${plural(value.length, 'note')}.` }
}

export const endReview = handlerFor(live.endReview, () => 'Ended the review.')

export const mcp: Handler = async (context) => {
  await (await import('../mcp/server.ts')).serveMcp(context)
  return { value: null, text: '' }
}
