import { CircleAlert, CircleCheck, LoaderCircle } from 'lucide-react'
import type { ReactNode } from 'react'
import { countChanges, hasFailed, type Run } from '../../model/run.ts'
import { useUi } from './context.ts'
import { Button } from './controls.tsx'

export function RunCard({ run }: { run: Run }): ReactNode {
  const { t, actions } = useUi()
  const changes = countChanges(run)
  if (run.status === 'running') {
    return (
      <div className="card run">
        <output>
          <LoaderCircle className="spinning" /> {t('isWorking', run.agent)}
          {run.items.length > 0 && <span className="muted">{t('finished', run.items.length)}</span>}
        </output>
      </div>
    )
  }
  const problem = run.error ?? run.items.find(({ outcome }) => outcome === 'failed')?.summary
  return (
    <div className="card run">
      <output>
        {hasFailed(run) ? <CircleAlert className="bad" /> : <CircleCheck className="good" />}
        {changes > 0 ? t('changesReady', changes) : t('noChanges')}
        <span className="muted">{run.name}</span>
      </output>
      {problem && <p>{problem}</p>}
      {changes > 0 && (
        <p>
          {t('reviewWith')} <code>pinloop diff {run.name}</code>
        </p>
      )}
      <div className="buttons">
        <Button onPress={() => actions.closeRun(run.name, 'discard')}>{t('discard')}</Button>
        {changes > 0 && (
          <Button className="primary" onPress={() => actions.closeRun(run.name, 'accept')}>
            {t('accept')}
          </Button>
        )}
      </div>
    </div>
  )
}
