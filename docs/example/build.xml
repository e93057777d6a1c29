<project name="shop" default="package">
  <!-- The first write wins, so the most personal source comes first. -->
  <property file="local.properties"/>
  <property name="stage" value="dev"/>
  <property file="${stage}.properties"/>
  <property file="build.properties"/>

  <condition property="debug" value="false" else="true">
    <equals arg1="${stage}" arg2="prod"/>
  </condition>

  <target name="package">
    <echo message="Packaging ${app.name} ${app.version} for ${stage}"/>
  </target>
</project>
