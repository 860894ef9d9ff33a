/** Shows a listening agent's presence, questions and remarks. Loaded on demand once an agent is active. */
import { Bot, CheckCheck, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Annotation } from '../../model/annotations/annotation.ts'
import { useUi, useValue } from '../components/context.ts'
import { Button } from '../components/controls.tsx'
import { isAgentQuestion } from './filters.ts'
import { useSessionState } from '../components/use-session-state.ts'
import { ReplyField } from '../components/note-field.tsx'

export function AgentPresence(): ReactNode {
  const { t, notes, actions } = useUi()
  const live = useValue(notes.live)
  const { scope, annotations } = useValue(notes)
  const isWorking = annotations.some(({ status, run }) => status === 'working' && !run)
  return (
    <>
      {Boolean(live?.listening) && (
        <output className="listening" title={t('listeningHint')}>
          <span>{t('listening')}</span>
        </output>
      )}
      {scope === 'owner' && Boolean(live?.listening || isWorking) && (
        <Button icon={CheckCheck} title={t('allGoodHint')} onPress={actions.endReview}>
          <span>{t('allGood')}</span>
        </Button>
      )}
    </>
  )
}

function Question({ annotation: { id, note } }: { annotation: Annotation }): ReactNode {
  const { t, actions } = useUi()
  const dismiss = () => actions.act(id, { verb: 'resolve' })
  return (
    <div className="card question" role="group" aria-label={t('agentAsks')}>
      <header>
        <Bot />
        <strong className="subject">{t('agentAsks')}</strong>
        <Button icon={X} label={t('dismiss')} onPress={dismiss} />
      </header>
      <p aria-live="polite">{note}</p>
      <ReplyField id={id} label={t('answer')} sendLabel={t('sendReply')} onReply={actions.reply} />
    </div>
  )
}

/** Shows the agent's latest remark, and its oldest unanswered question for this page. */
export function AgentCards(): ReactNode {
  const { t, notes, tracker, view } = useUi()
  const remark = useValue(notes.live)?.remark
  const [dismissed, dismiss] = useSessionState<number>('remark')
  const { onPage } = useValue(tracker.pinStatus)
  const question = useValue(notes).annotations.find(
    (it) => isAgentQuestion(it) && (!it.page || onPage.has(it.id)),
  )
  if (useValue(view).panel) return null
  return (
    <>
      {question && <Question key={question.id} annotation={question} />}
      {remark && remark.seq !== dismissed && (
        <div className="card remark">
          <Bot />
          <output>{remark.text}</output>
          <Button icon={X} label={t('close')} onPress={() => dismiss(remark.seq)} />
        </div>
      )}
    </>
  )
}
