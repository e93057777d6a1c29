<project name="shop">
  <property file="app.properties"/>
  <property url="http://127.0.0.1:18431/remote.properties"/>
</project>
