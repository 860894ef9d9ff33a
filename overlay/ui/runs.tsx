/** The overlay's cards for open runs, and its preview switcher. Loaded on demand once there is a run. */
import { CircleAlert, CircleCheck, LoaderCircle } from 'lucide-react'
import { useState, type ReactNode } from 'react'
import { SHELL_PATH } from '../../model/routes.ts'
import { countChanges, hasFailed, type Run } from '../../model/runs/run.ts'
import { useUi } from '../components/context.ts'
import { Button, Select } from '../components/controls.tsx'

function RunCard({ run }: { run: Run }): ReactNode {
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
  const problem =
    run.error ?? run.items.find(({ outcome }) => outcome === 'failed')?.summary.split('\n')[0]
  return (
    <div className="card run">
      <output>
        {hasFailed(run) ? <CircleAlert className="bad" /> : <CircleCheck className="good" />}
        {changes > 0 ? t('changesReady', changes) : t('noChanges')}
        <span className="muted">{run.name}</span>
      </output>
      {problem && <p>{problem}</p>}
      <div className="buttons">
        <Button onPress={() => actions.review(`runs/${encodeURIComponent(run.name)}`)}>
          {t('review')}
        </Button>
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

/** Switches between the original app and the runs' previews on the same route, starting a preview if necessary. */
function Switcher({ runs, currentRun }: { runs: Run[]; currentRun: string }): ReactNode {
  const { t, actions } = useUi()
  const [wanted, setWanted] = useState<string | null>(null)
  async function go(name: string): Promise<void> {
    setWanted(name)
    await actions.switchTo(name)
    setWanted(null)
  }
  const options = [['', t('original')] as const, ...runs.map(({ name }) => [name, name] as const)]
  return (
    <div className="toolbar switcher">
      {wanted !== null && <LoaderCircle className="spinning" />}
      {t('showing')}
      <Select label={t('showing')} value={wanted ?? currentRun} options={options} onChange={go} />
    </div>
  )
}

/** Shows the open runs. In a run's preview it shows only a menu of previews, since accept or discard would stop it. */
export function Runs({ runs }: { runs: Run[] }): ReactNode {
  const { run: currentRun = '', target } = useUi().options()
  // The review shell has its own run controls, so show none in the shell or in its frames.
  if (location.pathname === SHELL_PATH || (window !== top && window.name.startsWith('pinloop')))
    return null
  return (
    <>
      {!currentRun && runs.map((run) => <RunCard key={run.name} run={run} />)}
      {!target && (currentRun || runs.some(countChanges)) && (
        <Switcher runs={runs} currentRun={currentRun} />
      )}
    </>
  )
}
