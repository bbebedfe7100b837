<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui">
  <ribbon>
    <tabs>
      <tab id="xlrobustTab" label="xlrobust">
        <group id="xlrobustStart" label="Start">
          <menu id="xlrobustTemplates" label="Open a template" size="large" imageMso="FileNew"
                supertip="Opens an unsaved copy of a starter workbook, or of a published analysis rebuilt cell by cell.">
            <button id="xlrobustClaims" label="Fit your own claims" tag="claims.xlsx" onAction="XlRobustOpenTemplate"/>
            <button id="xlrobustTriangle" label="Select factors for your own triangle" tag="triangle.xlsx" onAction="XlRobustOpenTemplate"/>
            <menuSeparator id="xlrobustPublished"/>
            <button id="xlrobustHurricane" label="Hurricane damages" tag="hurricane.xlsx" onAction="XlRobustOpenTemplate"/>
            <button id="xlrobustUmbrella" label="Blumsohn-Laufer triangle" tag="blumsohn_laufer.xlsx" onAction="XlRobustOpenTemplate"/>
            <button id="xlrobustIndemnity" label="Indemnity losses" tag="indemnity.xlsx" onAction="XlRobustOpenTemplate"/>
          </menu>
          <button id="xlrobustHelp" label="Help" size="large" imageMso="Help" onAction="XlRobustShowHelp"
                  supertip="Lists every xlrobust function, with an example, in a new workbook."/>
        </group>
        <group id="xlrobustMend" label="When a formula fails">
          <button id="xlrobustExplain" label="Explain error" size="large" imageMso="ErrorChecking" onAction="XlRobustExplainError"
                  supertip="Gives the cause of the selected cell's error, and the remedy."/>
          <button id="xlrobustRepair" label="Repair formulas" size="large" imageMso="FileLinksToFiles" onAction="XlRobustRepairFormulas"
                  supertip="Binds this workbook's xlrobust formulas to this add-in. Use it if they show #NAME? or a colleague's path."/>
          <button id="xlrobustRestart" label="Restart Python" size="large" imageMso="Refresh" onAction="XlRobustRestartPython"
                  supertip="Stops the Python that calculates the formulas, and starts a new one."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
